#include "driver/fleet/known_values.hpp"

#include "driver/request/values_json.hpp"

namespace planar::driver {

protocol::Json known_values(const DisplayState& display) {
  using protocol::Json;
  const auto earlier =
      display.earlier_values().empty() ? Json::object() : Json::parse(display.earlier_values());
  auto values = Json::object();
  for (const auto& command : display.profile().commands) {
    if (const auto* value = display.value(command)) {
      values[command.code] = value_json(make_reading(command, *value));
    } else if (const auto found = earlier.find(command.code); found != earlier.end()) {
      values[command.code] = *found;
    }
  }
  return values;
}

}  // namespace planar::driver
