// Values and errors as results, snapshots and backups show them.
#pragma once

#include "driver/request/request.hpp"
#include "protocol/support/json_input.hpp"
#include "protocol/support/text.hpp"

namespace planar::driver {

// A whole number is a JSON number, an unknown value is null, and the rest are strings.
inline protocol::Json value_json(const Reading& reading) {
  using protocol::Json;
  const auto& [command, value, is_number] = reading;
  return !value ? Json{} : is_number ? Json(text::whole_number(*value).value()) : Json(*value);
}

inline protocol::Json values_json(const std::vector<Reading>& readings) {
  auto json = protocol::Json::object();
  for (const auto& reading : readings) json[reading.command] = value_json(reading);
  return json;
}

// One of a result's errors. A code of a later release counts as `refused`.
inline Error error_in(const protocol::Json& json) {
  const auto command = json.value("command", protocol::Json{});
  return {error_code_named(json.value("code", "")).value_or(ErrorCode::refused), json.value("message", ""),
          command.is_string() ? command.get<std::string>() : ""};
}

}  // namespace planar::driver
