// One MQTT message, in or out.
#pragma once

#include <optional>
#include <string>

#include "protocol/support/time.hpp"

namespace planar::mqtt {

struct Message {
  std::string topic{};
  std::string payload{};
  bool retained = false;  // the retain flag
  std::optional<std::string> response_topic{};
  std::optional<std::string> correlation{};
  // For an incoming message: it is a replay from the broker's store, and was not sent just now. Most brokers,
  // but not all, say so with the retain flag.
  bool replayed = false;
  // For an incoming message that may have lain unread: the earliest that it can have come.
  Time arrived = never;
  std::string by{};  // the user property of that name, which the gateway only reads

  std::size_t size() const { return topic.size() + payload.size() + (correlation ? correlation->size() : 0); }
};

inline Message retained_message(std::string topic, std::string_view payload) {
  return {std::move(topic), std::string(payload), true};
}

// Whether the payload is that of a cleared topic. ioBroker takes an empty payload for a number, and passes it
// on as NaN.
inline bool is_cleared(std::string_view payload) { return payload.empty() || payload == "NaN"; }

inline bool has_wildcard(std::string_view filter) {
  return filter.find_first_of("+#") != std::string_view::npos;
}

// A hash to keep in place of a text that is only ever compared for equality.
inline std::size_t digest(std::string_view text) { return std::hash<std::string_view>{}(text); }

}  // namespace planar::mqtt
