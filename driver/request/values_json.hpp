// Values as results and backups show them.
#pragma once

#include "driver/request/request.hpp"
#include "protocol/support/json_input.hpp"
#include "protocol/support/text.hpp"

namespace planar::driver {

// A whole number is a JSON number, an unknown value is null, and the rest are strings.
inline protocol::Json values_json(const std::vector<Reading>& readings) {
  using protocol::Json;
  auto json = Json::object();
  for (const auto& [command, value, is_number] : readings) {
    json[command] = !value ? Json{} : is_number ? Json(text::whole_number(*value).value()) : Json(*value);
  }
  return json;
}

}  // namespace planar::driver
