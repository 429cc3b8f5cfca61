#include "mqtt/ownership/twin_watch.hpp"

#include "protocol/support/log.hpp"
#include "protocol/support/text.hpp"

namespace planar::mqtt {
namespace {

// Twins go on saying who they are, so that each can tell when the other has gone.
constexpr Duration between_looks = 5s;
constexpr Duration gone_after = 3 * between_looks;

}  // namespace

bool TwinWatch::may_have_twin() const {
  return has_twin_ || hub_.timers().now() - heard_at_ < between_looks ||
         hub_.problems().has(problem::client_id_shared);
}

void TwinWatch::connected() {
  const auto broker = hub_.connection().url().text();
  was_thrown_off_ = last_broker_ == broker && hub_.connection().may_have_been_taken_over();
  last_broker_ = broker;
  // We publish only once the subscription is granted, because ioBroker loses what is published to a topic
  // while it sets that up for a subscription.
  hub_.connection().subscribe(topic_, [this](int) { introduce(); });
}

void TwinWatch::received(const Message& message) {
  if (message.topic != topic_ || message.payload == self_ || message.payload.empty()) return;
  // A replay normally comes from an earlier run. But it is all that we see of a twin with our client id,
  // since the broker drops one of us to admit the other.
  if (message.replayed && !was_thrown_off_) return;
  const auto now = hub_.timers().now();
  const bool is_heard_again = last_heard_ == digest(message.payload) && now - heard_at_ < gone_after;
  last_heard_ = digest(message.payload);
  heard_at_ = now;
  if (has_twin_) return;

  // A bridge between brokers, or a server that stores everything, may send an earlier run's message as if it
  // were live. So we introduce ourselves again, which only a running twin answers.
  if (!is_heard_again && !(message.replayed && was_thrown_off_)) {
    introduce();
    return;
  }

  has_twin_ = true;
  auto warning =
      fmt::format("another gateway is running with the same name, {} (instance {}); give each its own `name`",
                  topics_.gateway, text::quoted(message.payload));
  log::warning("{}", warning);
  hub_.problems().report_unlogged({problem::name_shared, std::move(warning)});
  introduce();
  next_look_.set_in(between_looks);
}

// ReadBack doesn't check this topic, so it needs QoS 1.
void TwinWatch::introduce() { hub_.connection().send_confirmed(retained_message(topic_, self_)); }

void TwinWatch::look_again() {
  if (hub_.timers().now() - heard_at_ > gone_after && !hub_.problems().has(problem::client_id_shared)) {
    has_twin_ = false;
    log::info("the other gateway named {} has gone", topics_.gateway);
    hub_.problems().resolve(problem::name_shared);
    return;
  }
  introduce();
  next_look_.set_in(between_looks);
}

}  // namespace planar::mqtt
