#include "mqtt/twin_watch.hpp"

#include <array>
#include <random>

#include <unistd.h>

#include "protocol/text.hpp"

namespace planar::mqtt {
namespace {

// Twins go on saying who they are, so that each can tell when the other has gone.
constexpr Duration between_looks = 5s;
constexpr Duration gone_after = 3 * between_looks;

std::string describe_process(const std::string& token) {
  std::array<char, 256> host{};
  ::gethostname(host.data(), host.size() - 1);
  return fmt::format("{} process {} on {}", token, ::getpid(), host.data());
}

}  // namespace

std::string random_token() { return fmt::format("{:08x}", std::random_device{}()); }

TwinWatch::TwinWatch(boost::asio::io_context& io, Client& client, const Topics& topics,
                     const std::string& token)
    : client_(client),
      name_(topics.gateway),
      topic_(topics.gateway_instance()),
      self_(describe_process(token)),
      next_look_(io, [this] { look_again(); }) {}

void TwinWatch::connected() {
  const auto now = Clock::now();
  soon_thrown_off_ = now - std::exchange(connected_at_, now) < gone_after && !client_.has_changed_broker();
  client_.subscribe(topic_);
  introduce();
}

bool TwinWatch::take(const Message& message) {
  if (message.topic != topic_) return false;
  // A replay is just an earlier run. But it is all that we see of a twin with our client id, since the broker
  // drops one of us to admit the other.
  if (message.payload == self_ || message.payload.empty() || (message.retained && !soon_thrown_off_))
    return true;
  heard_at_ = Clock::now();
  log_.failed(
      fmt::format("another gateway is running with the same name, {} (instance {}); give each its own `name`",
                  name_, text::quoted(message.payload)),
      heard_at_);
  if (!std::exchange(twin_, message.payload).empty()) return true;
  introduce();
  next_look_.set_in(between_looks);
  return true;
}

void TwinWatch::introduce() { client_.send(retained_message(topic_, self_)); }

void TwinWatch::look_again() {
  if (Clock::now() - heard_at_ > gone_after) {
    twin_.clear();
    log_.recovered(fmt::format("the other gateway named {} has gone", name_));
    return;
  }
  introduce();
  next_look_.set_in(between_looks);
}

}  // namespace planar::mqtt
