#include "app/web/documents.hpp"

#include "app/web/page_files.hpp"
#include "driver/request/values_json.hpp"
#include "protocol/profile/catalog.hpp"
#include "protocol/profile/command_json.hpp"

namespace planar::app {
namespace {

using protocol::Json;
using protocol::Role;

constexpr std::size_t most_failures_shown = 10;

Json text_or_null(const std::string& text) { return text.empty() ? Json{} : Json(text); }

Json state_json(const driver::DisplayState& display, const protocol::Command* command) {
  const auto* value = command ? display.value(*command) : nullptr;
  return value ? driver::value_json(driver::make_reading(*command, *value)) : Json{};
}

Json pairs_json(const driver::Pairs& pairs) {
  auto json = Json::object();
  for (const auto& [name, value] : pairs) json[name] = value;
  return json;
}

// By family, so that the page can offer the inputs that all the selected displays have.
Json inputs_json(const driver::Fleet& fleet) {
  std::set profiles(protocol::families().begin(), protocol::families().end());
  for (const auto* display : fleet.displays()) {
    if (display->settings().profile) profiles.insert(display->settings().profile);
  }
  auto json = Json::object();
  for (const auto& profile : profiles) {
    const auto* input = profile->find(Role::input);
    auto& labels = json[profile->family] = Json::array();
    for (std::size_t i = 0; input && i < input->options.size(); ++i)
      labels.push_back(input->options[i].label);
  }
  return json;
}

}  // namespace

Json display_row(const driver::DisplayState& display) {
  const auto& settings = display.settings();
  const auto& profile = display.profile();
  Json row;
  row["id"] = settings.id;
  row["name"] = settings.name;
  row["area"] = text_or_null(settings.area);
  row["groups"] = settings.groups;
  row["model"] = text_or_null(display.identity().model);
  row["family"] = text_or_null(display.identity().family);
  row["address"] = settings.address.text();
  row["status"] = display.status() ? Json(name_of(*display.status())) : Json{};
  if (!settings.input_names.empty()) row["input_names"] = pairs_json(settings.input_names);
  auto& values = row["values"];
  values[protocol::power_code] = state_json(display, &profile.power());
  for (const auto role : {Role::input, Role::volume, Role::mute})
    values[info_of(role).default_code] = state_json(display, profile.find(role));
  return row;
}

void add_value(Json& row, const driver::DisplayState& display, const protocol::Command& command) {
  if (display.value(command)) row["values"][command.code] = state_json(display, &command);
}

Json display_details(const driver::Fleet& fleet, const driver::DisplayState& display,
                     const std::deque<RecentFailure>& failures) {
  auto json = display_row(display);
  for (const auto& command : display.profile().commands) add_value(json, display, command);
  const auto& identity = display.identity();
  json["serial"] = text_or_null(identity.serial);
  json["firmware"] = text_or_null(identity.firmware);
  json["mac"] = text_or_null(identity.mac);
  json["confirmed"] = identity.confirmed ? Json(*identity.confirmed) : Json{};
  json["trouble"] = text_or_null(fleet.trouble_of(display.id()));
  json["allow_guarded"] = display.settings().allow_guarded;
  json["hold"] = pairs_json(display.settings().hold);
  auto& recent = json["failures"] = Json::array();
  for (const auto& [id, time, error] : failures) {
    if (id != display.id() || recent.size() == most_failures_shown) continue;
    recent.push_back({{"timestamp", driver::timestamp_text(time)},
                      {"command", text_or_null(error.command)},
                      {"code", name_of(error.code)},
                      {"message", error.message}});
  }
  return json;
}

Json commands_of(const driver::DisplayState& display) {
  auto json = Json::array();
  for (const auto& command : display.profile().commands)
    json.push_back(command_json(command, display.profile()));
  return json;
}

Json gateway_summary(const GatewayFacts& facts, const driver::Fleet& fleet, mqtt::Hub& hub) {
  const auto& connection = hub.connection();
  Json json{{"name", facts.name},
            {"version", PLANAR2MQTT_VERSION},
            {"page", page_version()},
            {"read_only", facts.read_only}};
  json["broker"] = {{"connected", connection.is_connected()},
                    {"trouble", text_or_null(connection.is_connected() ? "" : connection.last_failure())}};
  json["problems"] = Json::array();
  for (const auto& [code, message] : hub.problems().list())
    json["problems"].push_back({{"code", code}, {"message", message}});
  json["group_names"] = Json::object();
  for (const auto& group : facts.groups) json["group_names"][group.id] = group.name;
  json["inputs"] = inputs_json(fleet);
  return json;
}

}  // namespace planar::app
