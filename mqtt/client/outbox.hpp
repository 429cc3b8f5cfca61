// The queue of packets that are sent in order, ahead of the backlog (see Sender). Those who add results keep
// it to about `most_bytes`.
#pragma once

#include <deque>
#include <functional>
#include <variant>
#include <vector>

#include "mqtt/client/message.hpp"

namespace planar::mqtt {

class Outbox {
 public:
  static constexpr std::size_t most_bytes = std::size_t{32} << 20U;

  struct Publish {
    Message message;
    std::function<void()> done{};
  };
  struct Subscribe {
    std::vector<std::string> filters;
    int qos = 0;
    std::function<void(int granted_qos)> done{};
    bool is_probe = false;  // nothing else is sent until it is answered, and a refusal is not reported
  };
  struct Unsubscribe {
    std::vector<std::string> filters;
  };
  struct Ping {
    std::function<void()> done;
  };
  using Packet = std::variant<Publish, Subscribe, Unsubscribe, Ping>;

  bool empty() const { return packets_.empty(); }
  std::size_t bytes() const { return bytes_; }
  const Packet& front() const { return packets_.front(); }

  void push(Packet packet) {
    bytes_ += bytes_of(packet);
    packets_.push_back(std::move(packet));
  }

  Packet pop() {
    bytes_ -= bytes_of(packets_.front());
    auto packet = std::move(packets_.front());
    packets_.pop_front();
    return packet;
  }

  // Empties the queue and returns the results in it, since only those are still needed on another connection.
  // The rest would be made again, because each connection starts by subscribing and by publishing all that is
  // retained.
  Outbox take_results() {
    Outbox results;
    while (!empty()) {
      auto packet = pop();
      const auto* publish = std::get_if<Publish>(&packet);
      if (publish && !publish->message.retained && !publish->done) results.push(std::move(packet));
    }
    return results;
  }

 private:
  static std::size_t bytes_of(const Packet& packet) {
    const auto* publish = std::get_if<Publish>(&packet);
    return sizeof packet + (publish ? publish->message.size() : 0);
  }

  std::deque<Packet> packets_;
  std::size_t bytes_ = 0;
};

}  // namespace planar::mqtt
