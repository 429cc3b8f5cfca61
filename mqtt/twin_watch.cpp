#include "mqtt/twin_watch.hpp"

#include <array>
#include <random>

#include <unistd.h>

#include "protocol/text.hpp"

namespace planar::mqtt {
namespace {

std::string describe_process(const std::string& token) {
  std::array<char, 256> host{};
  ::gethostname(host.data(), host.size() - 1);
  return fmt::format("{} process {} on {}", token, ::getpid(), host.data());
}

}  // namespace

std::string random_token() { return fmt::format("{:08x}", std::random_device{}()); }

TwinWatch::TwinWatch(Client& client, const Topics& topics, const std::string& token)
    : client_(client),
      name_(topics.gateway),
      topic_(topics.gateway_instance()),
      self_(describe_process(token)) {}

void TwinWatch::connected() {
  client_.subscribe(topic_);
  client_.send(retained_message(topic_, self_));
}

bool TwinWatch::take(const Message& message) {
  if (message.topic != topic_) return false;
  introduced_ = introduced_ || message.payload == self_;
  // A replay at our first connection is just the last run. At a later one, it is a twin with our client id,
  // which we never meet because the broker drops one of us to admit the other.
  if (message.payload == self_ || message.payload.empty() || (message.retained && !introduced_)) return true;

  const auto now = Clock::now();
  const bool is_new = std::exchange(twin_, message.payload) != message.payload;
  log_.failed(
      fmt::format("another gateway is running with the same name, {} (instance {}); give each its own `name`",
                  name_, text::quoted(twin_)),
      now);
  // Several twins answering each other's answers would never stop.
  if (now - answered_at_ > (is_new ? 1s : 10s)) {
    answered_at_ = now;
    client_.send(retained_message(topic_, self_));
  }
  return true;
}

}  // namespace planar::mqtt
