#include "mqtt/hub/store_probe.hpp"

#include <fmt/format.h>

namespace planar::mqtt {
namespace {

// ioBroker replays 200 ms after each subscription. Each of these waits covers that delay, and the time that
// the rest of the replay takes.
constexpr Duration wait_after_an_echo = 600ms;
constexpr Duration wait_after_a_stored_one = 300ms;
constexpr Duration wait_for_any = 3s;

}  // namespace

StoreProbe::StoreProbe(Connection& connection, Sequence& sequence, const Topics& topics,
                       std::string_view leaf, std::string token)
    : connection_(connection),
      sequence_(sequence),
      topic_(topics.of_gateway(topics.gateway, leaf)),
      filter_(topics.of_gateway("+", leaf)),
      token_(std::move(token)) {}

void StoreProbe::begin() {
  ++probes_;
  arrivals_ = {};
  wait_ = Wait::in_full;
  connection_.send_confirmed(message_for(before));
  connection_.subscribe(filter_, [this, has_sent_all = sequence_.expect_answer()](int) {
    connection_.send_confirmed(message_for(first_after));
    connection_.send_confirmed(message_for(second_after), has_sent_all);
  });
}

Task<> StoreProbe::verdict() {
  const auto is_answered = [this] { return sequence_.is_answered() || was_cut_short(); };
  co_await sequence_.until(is_answered);
  while (!was_cut_short()) {
    const auto has_news = [this, seen = arrivals_] { return seen != arrivals_ || was_cut_short(); };
    const auto quiet = has_heard_nothing() ? wait_for_any
                       : looks_stored()    ? wait_after_a_stored_one
                                           : wait_after_an_echo;
    if (co_await sequence_.until(has_news, sequence_.now() + quiet)) continue;
    if (!habits_.stores_everything && !looks_stored()) break;

    // A busy server may be quiet with replays still to send, whose requests would then pass for live ones.
    // Its answer to a ping comes after those that are overdue.
    connection_.sync(sequence_.expect_answer());
    co_await sequence_.until(is_answered);
    if (!has_news()) break;
  }
  if (wait_ != Wait::flags_hold && looks_stored()) habits_.stores_everything = true;
}

Task<bool> StoreProbe::shows_late_that_all_is_stored() {
  if (was_cut_short() || habits_.stores_everything || !has_heard_nothing()) co_return false;
  const auto seems_so = [this] { return looks_stored(); };
  do {
    co_await sequence_.until(seems_so);
    co_await sequence_.pause(wait_after_a_stored_one);
  } while (!looks_stored());
  co_return habits_.stores_everything = true;
}

bool StoreProbe::take(const Message& message) {
  if (message.topic != topic_ || !message.payload.starts_with(fmt::format("{} {} ", token_, probes_)))
    return false;
  count(static_cast<std::size_t>(message.payload.back() - '0'));
  return true;
}

// One flagged replay is not enough to overrule other evidence: ioBroker also sends everything with the flag,
// some seconds after a client has connected.
void StoreProbe::note_replay_with_flag() {
  if (habits_.stores_everything || (arrivals_[second_after] > 0 && !habits_.echoes)) return;
  wait_ = Wait::flags_hold;
  sequence_.poke();
}

void StoreProbe::cut_short() {
  if (wait_ == Wait::in_full) wait_ = Wait::cut_short;
  sequence_.poke();
}

Message StoreProbe::message_for(Step step) const {
  return {topic_, fmt::format("{} {} {}", token_, probes_, static_cast<int>(step))};
}

void StoreProbe::count(std::size_t step) {
  if (step < arrivals_.size()) ++arrivals_.at(step);
  if (step == first_after) habits_.echoes = true;
  sequence_.poke();
}

// The arrival of the `before` message is not enough alone, since a broker that works on several threads may
// pass that on too.
bool StoreProbe::looks_stored() const {
  return arrivals_[second_after] > arrivals_[first_after] || (arrivals_[before] > 0 && !habits_.echoes);
}

}  // namespace planar::mqtt
