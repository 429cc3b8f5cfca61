// One MQTT message, in or out.
#pragma once

#include <optional>
#include <string>

namespace planar::mqtt {

struct Message {
  std::string topic{};
  std::string payload{};
  bool retained = false;  // on the way in: replayed from the broker's store, not sent just now
  std::optional<std::string> response_topic{};
  std::optional<std::string> correlation{};
};

inline Message retained_message(std::string topic, std::string_view payload) {
  return {std::move(topic), std::string(payload), true};
}

}  // namespace planar::mqtt
