#include "driver/fleet/event_json.hpp"

#include "driver/request/values_json.hpp"
#include "driver/state/calendar.hpp"

namespace planar::driver {

protocol::Json event_json(const Event& event) {
  protocol::Json json{{"time", timestamp_text(event.time)}, {"id", event.id}, {"kind", name_of(event.kind)}};
  if (!event.command.empty()) json["command"] = event.command;
  if (event.kind == Event::Kind::failure) {
    json["code"] = event.code;
    json["message"] = event.message;
  } else {
    json["from"] = value_json({"", event.from, event.is_number});
    json["to"] = value_json({"", event.to, event.is_number});
  }
  json["source"] = name_of(event.origin.source);
  if (!event.origin.by.empty()) json["by"] = event.origin.by;
  return json;
}

}  // namespace planar::driver
