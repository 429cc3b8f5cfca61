#include "app/web/documents.hpp"

#include "app/web/page_files.hpp"
#include "driver/automation/agenda_json.hpp"
#include "driver/fleet/audit.hpp"
#include "driver/fleet/known_values.hpp"
#include "driver/request/values_json.hpp"
#include "driver/state/calendar.hpp"
#include "protocol/profile/catalog.hpp"
#include "protocol/profile/command_json.hpp"
#include "protocol/profile/plain_words.hpp"

namespace planar::app {
namespace {

using protocol::Json;
using protocol::Role;
using protocol::text_or_null;

constexpr std::size_t most_failures_shown = 10;
constexpr std::array row_roles{Role::input, Role::volume, Role::mute};

void append_text_or_null(std::string& json, std::string_view text) {
  if (text.empty()) {
    json += "null";
  } else {
    protocol::append_string(json, text);
  }
}

void append_state(std::string& json, std::string_view key, const driver::DisplayState& display,
                  const protocol::Command* command) {
  append_text_or_null(json, key);
  json += ':';
  const auto* value = command ? display.value(*command) : nullptr;
  if (!value || !*value) {
    json += "null";
  } else if (protocol::is_whole_number(*command)) {
    json += **value;
  } else {
    protocol::append_string(json, **value);
  }
}

Json pairs_json(const driver::Pairs& pairs) {
  auto json = Json::object();
  for (const auto& [name, value] : pairs) json[name] = value;
  return json;
}

// A display whose family is not known yet has few commands of its own, and may still be sent any.
std::string plain_words(std::string_view message, const driver::DisplayState* display,
                        std::string_view code) {
  const auto& profile = display && display->has_family() ? display->profile() : *protocol::families().back();
  return in_plain_words(message, profile, code);
}

Json unmet_json(const driver::DisplayState& display) {
  auto json = Json::array();
  for (const auto& [code, wanted, cause, origin] : display.unmet()) {
    json.push_back({{"command", code},
                    {"name", display.profile().find(code) ? display.profile().find(code)->name : code},
                    {"wanted", wanted},
                    {"cause", cause},
                    {"source", name_of(origin.source)}});
  }
  return json;
}

void append_programme(std::string& json, const driver::Programme& programme) {
  if (!programme.overriding.empty()) {
    append_text_or_null(json.append(R"(,"override":{"scene":)"), programme.overriding);
    append_text_or_null(json.append(R"(,"ends":)"),
                        programme.override_ends ? driver::timestamp_text(*programme.override_ends) : "");
    json += '}';
  }
  if (programme.is_scheduled()) {
    json.append(R"(,"schedules":)").append(protocol::to_text(programme.schedules));
    json.append(R"(,"paused":)").append(programme.is_paused ? "true" : "false");
    json.append(R"(,"next":)").append(protocol::to_text(next_change_json(programme.next)));
  }
  if (programme.differences_from_baseline > 0)
    json.append(R"(,"differences":)").append(std::to_string(programme.differences_from_baseline));
}

Json wanted_json(const driver::Fleet& fleet, const driver::DisplayState& display) {
  auto json = Json::object();
  for (const auto& [reading, origin] : wanted_of(fleet, display)) {
    json[reading.command] = {
        {"value", value_json(reading)}, {"source", name_of(origin.source)}, {"by", text_or_null(origin.by)}};
  }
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

std::string names_of(std::vector<std::string> codes, const driver::DisplayState* display) {
  for (auto& code : codes) {
    if (const auto* command = display ? display->profile().find(code) : nullptr) code = command->name;
  }
  return text::join(codes);
}

}  // namespace

void append_row(std::string& json, const driver::DisplayState& display,
                std::span<const std::size_t> more_commands) {
  const auto& settings = display.settings();
  const auto& profile = display.profile();
  const auto add = [&](std::string_view before, std::string_view text) {
    append_text_or_null(json.append(before), text);
  };
  add(R"({"id":)", settings.id);
  add(R"(,"name":)", settings.name);
  add(R"(,"area":)", settings.area);
  json += R"(,"groups":[)";
  for (const auto& group : settings.groups) add(json.back() == '[' ? "" : ",", group);
  add(R"(],"model":)", display.identity().model);
  add(R"(,"family":)", display.identity().family);
  add(R"(,"address":)", settings.address.text());
  add(R"(,"status":)", display.status() ? name_of(*display.status()) : "");
  if (!settings.input_names.empty())
    json.append(R"(,"input_names":)").append(protocol::to_text(pairs_json(settings.input_names)));
  if (!display.unmet().empty())
    json.append(R"(,"not_as_wanted":)").append(protocol::to_text(unmet_json(display)));

  if (const auto* programme = display.programme()) append_programme(json, *programme);
  append_state(json.append(R"(,"values":{)"), protocol::power_code, display, &profile.power());
  for (const auto role : row_roles)
    append_state(json.append(","), info_of(role).default_code, display, profile.find(role));
  for (const auto index : more_commands) {
    const auto& command = profile.commands.at(index);
    const auto is_its_key = [&](Role role) { return info_of(role).default_code == command.code; };
    if (display.value(command) && !command.is_power() && std::ranges::none_of(row_roles, is_its_key))
      append_state(json.append(","), command.code, display, &command);
  }
  json += "}}";
}

Json display_details(const driver::Fleet& fleet, const driver::DisplayState& display,
                     const std::deque<driver::EventPtr>& failures) {
  std::string row;
  append_row(row, display);
  auto json = Json::parse(row);
  json["values"].update(known_values(display));
  const auto& identity = display.identity();
  json["serial"] = text_or_null(identity.serial);
  json["expected_serial"] = text_or_null(display.settings().expected_serial);
  json["wrong_serial"] = display.unit() == driver::Unit::wrong ? Json(display.answering_serial()) : Json{};
  json["monitor_id"] = display.settings().monitor_id ? Json(*display.settings().monitor_id) : Json{};
  json["firmware"] = text_or_null(identity.firmware);
  json["mac"] = text_or_null(identity.mac);
  json["confirmed"] = identity.confirmed ? Json(*identity.confirmed) : Json{};
  json["trouble"] = text_or_null(fleet.trouble_of(display.id()));
  json["link_failure"] = text_or_null(display.link_failure());
  json["sync_clock"] = display.settings().sync_clock;
  json["allow_guarded"] = display.settings().allow_guarded;
  json["hold"] = pairs_json(display.settings().hold);
  json["baseline"] = display.settings().baseline;
  json["wanted"] = wanted_json(fleet, display);
  auto& recent = json["failures"] = Json::array();
  for (const auto& failure : failures) {
    if (failure->id != display.id() || recent.size() == most_failures_shown) continue;
    recent.push_back({{"timestamp", driver::timestamp_text(failure->time)},
                      {"command", text_or_null(failure->command)},
                      {"code", failure->code},
                      {"message", failure->message},
                      {"words", plain_words(failure->message, &display, failure->command)}});
  }
  return json;
}

Json commands_of(const driver::DisplayState& display) {
  auto json = Json::array();
  for (const auto& command : display.profile().commands) {
    json.push_back(command_json(command, display.profile()));
    if (!command.note.empty()) json.back()["words"] = plain_words(command.note, &display, command.code);
  }
  return json;
}

std::string result_for_page(std::string_view ticket, std::string_view id, const driver::DisplayState* display,
                            const driver::Result& result) {
  Json json{{"ticket", ticket}, {"id", id}};
  if (!result.ok()) {
    const auto& [code, message, command] = result.errors.front();
    json["error"] = {{"command", text_or_null(command)},
                     {"code", name_of(code)},
                     {"words", plain_words(message, display, command)}};
  }
  std::string caveats;
  for (const auto& [title, codes] :
       {std::pair{"Left out, since this model lacks it or its value", &result.skipped},
        std::pair{"Not written until the display can take it", &result.pending}}) {
    if (!codes->empty()) caveats += fmt::format(" {}: {}.", title, names_of(*codes, display));
  }
  if (!caveats.empty()) json["caveats"] = caveats.substr(1);
  return protocol::to_text(json);
}

Json schedules_document(const driver::Automation& automation) {
  auto json = Json::array();
  for (const auto& schedule : automation.agenda()->schedules) {
    auto& each = json.emplace_back(Json{{"id", schedule.id}});
    each.update(schedule_json(schedule));
    each["next"] = next_change_json(automation.next_change_of(schedule));
  }
  return json;
}

Json gateway_summary(const GatewayFacts& facts, driver::Core& core) {
  Json json{{"name", facts.name},
            {"version", PLANAR2MQTT_VERSION},
            {"page", page_version()},
            {"read_only", facts.read_only},
            {"manage", facts.is_managed}};
  json["broker"] = nullptr;
  if (facts.broker) {
    const auto broker = facts.broker();
    json["broker"] = {{"connected", broker.connected}, {"trouble", text_or_null(broker.trouble)}};
  }
  json["problems"] = Json::array();
  for (const auto& [code, message] : core.problems().list())
    json["problems"].push_back({{"code", code}, {"message", message}});
  json["group_names"] = Json::object();
  for (const auto& group : core.listed_groups()) json["group_names"][group.id] = group.name;
  json["inputs"] = inputs_json(core.fleet());
  json["scenes"] = Json::array();
  for (const auto& scene : core.agenda().scenes)
    json["scenes"].push_back({{"id", scene->id}, {"values", scene_json(*scene)}});
  return json;
}

}  // namespace planar::app
