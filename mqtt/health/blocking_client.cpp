#include "mqtt/health/blocking_client.hpp"

#include <memory>

#include "protocol/support/random_token.hpp"

namespace planar::mqtt {
namespace {

BrokerSettings as_visitor(BrokerSettings broker, std::string_view purpose) {
  broker.client_id = fmt::format("planar2mqtt-{}-{}", purpose, random_token());
  broker.client_id_is_fixed = false;
  return broker;
}

}  // namespace

BlockingClient::BlockingClient(ClientIo io, BrokerSettings broker, std::string_view purpose,
                               std::optional<Message> will, std::function<void(const Message&)> on_message)
    : io_(std::move(io)),
      on_message_(std::move(on_message)),
      connection_(io_.transport, io_.timers, problems_, as_visitor(std::move(broker), purpose),
                  std::move(will), *this) {}

Expected<void> BlockingClient::await_connection() {
  failure_.reset();
  wait_until([this] { return connection_.is_connected() || failure_; }, 5min);
  if (connection_.is_connected()) return {};
  if (failure_) return tl::unexpected(*failure_);
  return fail("can't connect to the broker at {}: it does not answer in time", connection_.url().text());
}

bool BlockingClient::wait_until(const std::function<bool()>& condition, Duration longest) {
  const auto until = std::min(now() + longest, limit_);
  while (!condition()) {
    if (now() >= until) return false;
    io_.run_once(until);
  }
  return true;
}

bool BlockingClient::wait_connected(const std::function<bool()>& condition, Duration longest) {
  const auto number = connection_.connections();
  wait_until(
      [&] { return condition() || !connection_.is_connected() || connection_.connections() != number; },
      longest);
  return condition();
}

bool BlockingClient::sync() {
  const auto is_done = std::make_shared<bool>();
  connection_.sync([is_done] { *is_done = true; });
  return wait_connected([&] { return *is_done; }, 5min);
}

// A subcommand reports the topic at fault itself, so kinds only serve to group subscriptions into packets.
// Topics with the same last level share one.
std::string BlockingClient::kind_of(std::string_view topic) const {
  return fmt::format("#/{}", topic.substr(topic.rfind('/') + 1));
}

}  // namespace planar::mqtt
