#include "driver/fleet/audit.hpp"

#include "driver/automation/docket.hpp"
#include "driver/request/request_plan.hpp"
#include "driver/request/values_json.hpp"
#include "driver/state/calendar.hpp"

namespace planar::driver {
namespace {

Wanted wanted_by_hold(const DisplayState& display, const std::string& code, const std::string& spelling) {
  const Request request{Request::Verb::set_one, {{code, spelling}}};
  const auto plan = display.has_family() ? plan_request(request, display.profile(), display.settings())
                                         : plan_for_any_family(request, display.settings());
  if (!plan) return {{code, spelling}, {Source::hold}};
  const auto& [command, intent] = plan->front();
  return {make_reading(*command, decode_value(*command, std::get<protocol::Bytes>(intent))), {Source::hold}};
}

}  // namespace

std::vector<Wanted> wanted_of(const Fleet& fleet, const DisplayState& display) {
  std::vector<Wanted> all;
  const auto add = [&](Wanted wanted) {
    const auto is_for_it = [&](const Wanted& each) { return each.reading.command == wanted.reading.command; };
    if (std::ranges::none_of(all, is_for_it)) all.push_back(std::move(wanted));
  };
  const auto* docket = fleet.docket_of(display.id());
  const auto add_wishes = [&](const Wishes& wishes) {
    for (const auto& [command, value, origin] : wishes) add({make_reading(*command, value), origin});
  };
  if (docket) add_wishes(docket->wishes(Docket::Rank::above_holds));
  for (const auto& [code, spelling] : display.settings().hold) add(wanted_by_hold(display, code, spelling));
  if (docket) add_wishes(docket->wishes(Docket::Rank::below_holds));
  return all;
}

std::vector<std::string> audit(const Fleet& fleet, const DisplayState& display) {
  using protocol::Json;
  std::vector<std::string> rows;
  for (const auto& [reading, origin] : wanted_of(fleet, display)) {
    const auto* command = display.profile().find(reading.command);
    // A display that is lost may have been on when it last answered, which doesn't meet a power-on.
    const bool is_unknown = !command || (command->is_power() && origin.source != Source::hold &&
                                         display.status() == Status::offline);
    const auto* value = is_unknown ? nullptr : display.value(*command);
    if (value && *value == reading.value) {
      if (state_is_current(display, *command, origin)) continue;
      value = nullptr;
    }
    const auto read_at = value ? display.read_at(reading.command) : std::nullopt;
    rows.push_back(protocol::to_text({{"id", display.id()},
                                      {"command", reading.command},
                                      {"wanted", value_json(reading)},
                                      {"actual", value ? value_json(make_reading(*command, *value)) : Json{}},
                                      {"source", name_of(origin.source)},
                                      {"read_at", read_at ? Json(timestamp_text(*read_at)) : Json{}}}));
  }
  return rows;
}

}  // namespace planar::driver
