// Carries events from Paho's threads to the event loop, in order. Paho can't be made to wait, because it
// calls us under a lock that publishing needs too. So a queue that grows too long sheds load: first it
// discards long payloads, and then whole messages.
#pragma once

#include <deque>
#include <functional>
#include <mutex>
#include <utility>
#include <variant>

#include "mqtt/client/transport.hpp"

namespace planar::mqtt {

class Inbox {
 public:
  struct Shed {
    Message message;
  };
  struct Lost {
    std::string cause;
    int reason_code = reason::none;
  };
  struct Answer {
    Ticket ticket = 0;
    std::vector<int> codes;
  };
  struct Room {};
  using Event = std::variant<Message, Shed, Lost, Answer, Room>;

  static constexpr std::size_t bytes_to_shed = std::size_t{8} << 20U;
  static constexpr std::size_t bytes_to_drop = 2 * bytes_to_shed;

  // `wake` is called, on any thread, when there is an event again after pop() has found none.
  explicit Inbox(std::function<void()> wake) : wake_(std::move(wake)) {}

  void push(Event event, Time now = Clock::now()) {
    const std::scoped_lock lock(mutex_);
    auto* message = std::get_if<Message>(&event);
    if (message) message->arrived = now;
    if (message && bytes_ > bytes_to_shed) {
      const bool drops = bytes_ > bytes_to_drop;
      const bool was_dropping = std::exchange(is_dropping_, drops);
      if (was_dropping && drops) return;
      // A short payload is kept, so that the `busy` result can repeat its request_id.
      if (message->payload.size() > 256) std::string().swap(message->payload);
      event = Shed{drops ? Message{} : std::move(*message)};
    }
    bytes_ += bytes_of(event);
    // A Room event jumps the queue: sending must not wait behind many incoming messages, or their results
    // would pile up.
    if (std::holds_alternative<Room>(event)) {
      events_.push_front({std::move(event), events_.empty() ? now : events_.front().since});
    } else {
      events_.push_back({std::move(event), now});
    }
    if (!std::exchange(is_awake_, true)) wake_();
  }

  std::optional<Event> pop() {
    const std::scoped_lock lock(mutex_);
    is_awake_ = !events_.empty();
    if (!is_awake_) return std::nullopt;
    bytes_ -= bytes_of(events_.front().event);
    auto event = std::move(events_.front().event);
    events_.pop_front();
    return event;
  }

  Time unread_since() {
    const std::scoped_lock lock(mutex_);
    return events_.empty() ? never : events_.front().since;
  }

  void clear() {
    const std::scoped_lock lock(mutex_);
    events_.clear();
    bytes_ = 0;
  }

 private:
  struct Waiting {
    Event event;
    Time since;
  };

  static std::size_t bytes_of(const Event& event) {
    const auto* shed = std::get_if<Shed>(&event);
    const auto* message = shed ? &shed->message : std::get_if<Message>(&event);
    if (!message) return sizeof event;
    return sizeof event + message->size() + (message->response_topic ? message->response_topic->size() : 0);
  }

  std::function<void()> wake_;
  std::mutex mutex_;
  std::deque<Waiting> events_;
  std::size_t bytes_ = 0;
  bool is_awake_ = true;  // starts true, so that `wake` is not called before the connection is open
  bool is_dropping_ = false;
};

}  // namespace planar::mqtt
