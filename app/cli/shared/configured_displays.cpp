#include "app/cli/shared/configured_displays.hpp"

#include "app/cli/shared/records.hpp"
#include "driver/fleet/problems.hpp"
#include "protocol/link/port_users.hpp"

namespace planar::app {
namespace {

using DisplaysById = std::map<std::string, ConfiguredDisplay*>;

std::string text_in(const protocol::Json& json, const char* key) {
  return json.at(key).is_string() ? json.at(key).get<std::string>() : "";
}

// It may have displays that the file no longer has, and it keeps trying those that are offline.
void ask_gateway_for_uses(const GatewayClient& gateway, const DisplaysById& by_id, ConfiguredFleet& fleet) {
  for (const auto& row : gateway.document({"displays"})) {
    const auto address = or_refuse(protocol::parse_display_address(text_in(row, "address")));
    const auto known = by_id.find(text_in(row, "id"));
    const bool is_in_file = known != by_id.end() && known->second->address == address;
    const auto places = is_in_file ? known->second->places : places_of(address);
    fleet.in_use.insert(places.begin(), places.end());
    if (!is_in_file) continue;
    const auto status = text_in(row, "status");
    known->second->use = use_by_status(status);
    const auto stranger =
        status == "offline" ? text_in(gateway.document({display_route(known->first)}), "wrong_serial") : "";
    if (!stranger.empty())
      fleet.strangers.push_back({{.address = address, .on = true, .serial = stranger}, places});
  }
  const auto summary = gateway.document({"gateway"});
  for (const auto& problem : summary.at("problems")) {
    const auto code = text_in(problem, "code");
    if (code == driver::problem::display_moved || code == driver::problem::wrong_display)
      log::warning("{}", text_in(problem, "message"));
  }
}

}  // namespace

ConfiguredFleet configured_fleet(const ConfigSource& source) {
  ConfiguredFleet fleet;
  for (const auto& settings : config_in_part(source, Extent::displays_too).displays)
    fleet.displays.push_back({settings.id, settings.address, places_of(settings.address), settings.model,
                              settings.expected_serial});
  DisplaysById by_id;
  for (auto& display : fleet.displays) by_id[display.id] = &display;

  const GatewayClient gateway(source);
  const auto take_identity = [&](const std::string& json) {
    const auto row = protocol::Json::parse(json);
    const auto known = by_id.find(text_in(row, "id"));
    if (known == by_id.end()) return;
    if (known->second->model.empty()) known->second->model = text_in(row, "model");
    if (known->second->serial.empty()) known->second->serial = text_in(row, "serial");
  };
  if (!gateway.state_dir().empty()) each_report_row(source, {{"from", "1s"}}, take_identity);
  if (gateway.is_reachable()) ask_gateway_for_uses(gateway, by_id, fleet);

  // A gateway with no state directory can't be asked.
  const auto connected = connected_places();
  for (auto& display : fleet.displays) {
    if (display.use != ConfiguredDisplay::Use::free) continue;
    const bool is_held = display.address.is_serial()
                             ? !protocol::other_users_of_port(display.address.location).empty()
                             : have_one_in_common(display.places, connected);
    if (!is_held && !have_one_in_common(display.places, fleet.in_use)) continue;
    display.use = ConfiguredDisplay::Use::unheard;
    fleet.in_use.insert(display.places.begin(), display.places.end());
  }
  return fleet;
}

}  // namespace planar::app
