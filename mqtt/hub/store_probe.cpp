#include "mqtt/hub/store_probe.hpp"

namespace planar::mqtt {
namespace {

// ioBroker replays 200 ms after each subscription. Each of these waits covers that delay, and the time that
// the rest of the replay takes.
constexpr Duration wait_after_an_echo = 600ms;
constexpr Duration wait_after_a_stored_one = 300ms;
constexpr Duration wait_for_any = 3s;

}  // namespace

StoreProbe::StoreProbe(Connection& connection, TimerQueue& timers, std::string topic, std::string filter,
                       std::string token, std::function<void()> done)
    : connection_(connection),
      topic_(std::move(topic)),
      filter_(std::move(filter)),
      token_(std::move(token)),
      done_(std::move(done)),
      verdict_(timers, [this] { wait_ran_out(); }) {}

void StoreProbe::begin() {
  ++probes_;
  arrivals_ = {};
  is_waiting_ = true;
  is_a_guess_ = has_sent_all_ = false;
  send(before, [] {});
  connection_.subscribe(filter_, [this](int) {
    send(first_after, [] {});
    send(second_after, [this] {
      has_sent_all_ = true;
      if (is_waiting_) await_quiet();
    });
  });
}

void StoreProbe::begin_on_new_connection() {
  stores_everything_ = false;
  begin();
}

void StoreProbe::cancel() { verdict_.cancel(); }

bool StoreProbe::take(const Message& message) {
  const auto ours = fmt::format("{} {} ", token_, probes_);
  if (message.topic != topic_ || !message.payload.starts_with(ours)) return false;
  count(static_cast<std::size_t>(message.payload.back() - '0'));
  return true;
}

void StoreProbe::count(std::size_t step) {
  if (step < arrivals_.size()) ++arrivals_.at(step);
  if (is_waiting_) {
    // An earlier subscription's replay may bring one of ours while later subscriptions are still to be made.
    if (has_sent_all_) await_quiet();
  } else if (is_a_guess_ && looks_stored()) {
    verdict_.set_in(wait_after_a_stored_one);
  }
}

void StoreProbe::await_quiet() {
  const bool has_any = arrivals_ != decltype(arrivals_){};
  verdict_.set_in(!has_any ? wait_for_any : looks_stored() ? wait_after_a_stored_one : wait_after_an_echo);
}

void StoreProbe::wait_ran_out() {
  is_a_guess_ = arrivals_ == decltype(arrivals_){};
  if (!is_waiting_ || !(stores_everything_ || looks_stored())) {
    conclude(stores_everything_ || looks_stored());
    return;
  }
  // A busy server may be quiet with replays still to send, whose requests would then pass for live ones. Its
  // answer to a ping comes after those that are overdue.
  connection_.sync([this, probe = probes_, seen = arrivals_] {
    if (is_waiting_ && probe == probes_ && seen == arrivals_) conclude(true);
  });
}

void StoreProbe::conclude_that_flags_hold() {
  // One flagged replay is not enough to overrule other evidence: ioBroker also sends everything with the
  // flag, some seconds after a client has connected.
  const bool has_shown_otherwise = stores_everything_ || (arrivals_[second_after] > 0 && !echoes());
  if (is_waiting_ && !has_shown_otherwise) conclude(false);
}

void StoreProbe::conclude_now() {
  if (is_waiting_) conclude(stores_everything_ || looks_stored());
}

void StoreProbe::send(Step step, std::function<void()> done) {
  connection_.send({topic_, fmt::format("{} {} {}", token_, probes_, static_cast<int>(step))},
                   std::move(done));
}

// The arrival of the `before` message is not enough alone, since a broker that works on several threads may
// pass that on too.
bool StoreProbe::looks_stored() const {
  return arrivals_[second_after] > arrivals_[first_after] || (arrivals_[before] > 0 && !echoes());
}

void StoreProbe::conclude(bool stores_everything) {
  verdict_.cancel();
  is_waiting_ = false;
  stores_everything_ = stores_everything;
  done_();
}

}  // namespace planar::mqtt
