#include "driver/fleet/audit.hpp"

#include "driver/request/request_plan.hpp"
#include "driver/request/values_json.hpp"
#include "driver/state/calendar.hpp"

namespace planar::driver {

std::vector<std::string> audit(const DisplayState& display) {
  using protocol::Json;
  std::vector<std::string> rows;
  for (const auto& [code, spelling] : display.settings().hold) {
    Json wanted = spelling;
    const Request request{Request::Verb::set_one, {{code, spelling}}};
    const auto plan = display.has_family() ? plan_request(request, display.profile(), display.settings())
                                           : plan_for_any_family(request, display.settings());
    if (plan) {
      const auto& [command, intent] = plan->front();
      wanted = value_json(make_reading(*command, decode_value(*command, std::get<protocol::Bytes>(intent))));
    }
    const auto* command = display.profile().find(code);
    const auto* value = command ? display.value(*command) : nullptr;
    const auto actual = value ? value_json(make_reading(*command, *value)) : Json{};
    if (actual == wanted) continue;
    const auto read_at = value ? display.read_at(code) : std::nullopt;
    rows.push_back(protocol::to_text({{"id", display.id()},
                                      {"command", code},
                                      {"wanted", wanted},
                                      {"actual", actual},
                                      {"source", name_of(Source::hold)},
                                      {"read_at", read_at ? Json(timestamp_text(*read_at)) : Json{}}}));
  }
  return rows;
}

}  // namespace planar::driver
