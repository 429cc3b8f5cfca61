#include "driver/fleet/event_json.hpp"

#include "driver/state/calendar.hpp"
#include "protocol/support/json_input.hpp"

namespace planar::driver {

std::string event_json(const Event& event) {
  constexpr std::size_t usual_size = 200;
  std::string json;
  json.reserve(usual_size);
  const auto add = [&](std::string_view before, std::string_view text) {
    protocol::append_string(json.append(before), text);
  };
  const auto add_value = [&](std::string_view before, const protocol::Value& value) {
    if (value && !event.is_number) {
      add(before, *value);
    } else {
      json.append(before).append(value.value_or("null"));
    }
  };
  add(R"({"time":)", timestamp_text(event.time));
  add(R"(,"id":)", event.id);
  add(R"(,"kind":)", name_of(event.kind));
  if (!event.command.empty()) add(R"(,"command":)", event.command);
  if (event.kind == Event::Kind::failure) {
    add(R"(,"code":)", event.code);
    add(R"(,"message":)", event.message);
  } else {
    add_value(R"(,"from":)", event.from);
    add_value(R"(,"to":)", event.to);
  }
  add(R"(,"source":)", name_of(event.origin.source));
  if (!event.origin.by.empty()) add(R"(,"by":)", event.origin.by);
  json += '}';
  return json;
}

}  // namespace planar::driver
