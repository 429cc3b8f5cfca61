#include "app/config/config_json.hpp"

#include "driver/automation/agenda_json.hpp"
#include "driver/automation/occurrences.hpp"
#include "driver/state/calendar.hpp"
#include "protocol/support/duration_text.hpp"
#include "protocol/support/log.hpp"

namespace planar::app {
namespace {

using protocol::Json;

void put_unless_empty(Json& json, const char* key, const std::string& value) {
  if (!value.empty()) json[key] = value;
}

Json choice_json(const protocol::CommandChoice& choice) {
  return choice.is_all ? Json("all") : choice.added.empty() ? Json("everyday") : Json(choice.added);
}

Json broker_json(const Config& config) {
  const auto& broker = config.broker;
  Json urls;
  for (const auto& url : broker.urls) {
    urls.push_back(url.username.empty()
                       ? url.text()
                       : url.text().insert(url.scheme.size() + 3, url.username + ":(hidden)@"));
  }
  Json json{{"url", urls.size() == 1 ? urls.front() : urls}};
  put_unless_empty(json, "username", broker.username);
  if (!broker.password.empty()) json["password"] = "(hidden)";
  json["base_topic"] = config.topics.base;
  json["qos"] = broker.qos;
  json["snapshot"] = config.snapshots;
  json["numeric"] = config.numeric;
  json["version"] = broker.version == mqtt::Version::automatic ? "auto"
                    : broker.version == mqtt::Version::v5      ? "5"
                                                               : "3.1.1";
  put_unless_empty(json, "client_id", broker.client_id);
  put_unless_empty(json, "ca_file", broker.ca_file);
  put_unless_empty(json, "cert_file", broker.cert_file);
  put_unless_empty(json, "key_file", broker.key_file);
  return json;
}

Json web_json(const WebSettings& web) {
  Json json{{"listen", web.listen.text()}};
  if (!web.password.empty()) json["password"] = "(hidden)";
  json["ingress"] = web.ingress;
  json["read_only"] = web.read_only;
  put_unless_empty(json, "url", web.url);
  if (web.manage) json["manage"] = manage_json(*web.manage);
  if (!web.frame_ancestors.empty()) json["frame_ancestors"] = web.frame_ancestors;
  return json;
}

}  // namespace

Json display_json(const driver::Settings& display, const homeassistant::EntityChoice& entities) {
  Json json{{"id", display.id}, {"address", display.address.text()}, {"name", display.name}};
  put_unless_empty(json, "area", display.area);
  json["groups"] = display.groups;
  json["entities"] = choice_json(entities);
  json["states"] = choice_json(display.states);
  put_unless_empty(json, "model", display.model);
  put_unless_empty(json, "profile", display.profile_file);
  put_unless_empty(json, "expected_serial", display.expected_serial);
  if (display.baud) json["baud"] = *display.baud;
  if (display.monitor_id) json["monitor_id"] = *display.monitor_id;
  for (const auto& [label, name] : display.input_names) json["input_names"][label] = name;
  for (const auto& [command, value] : display.hold) json["hold"][command] = value;
  if (!display.baseline.empty()) json["baseline"] = display.baseline;
  json["poll"] = duration_text(display.poll);
  json["full_poll"] = duration_text(display.full_poll);
  json["timeout"] = duration_text(display.timeout);
  json["gap"] = duration_text(display.gap);
  json["sync_clock"] = display.sync_clock;
  put_unless_empty(json, "timezone", display.timezone);
  json["allow_guarded"] = display.allow_guarded;
  json["trailing_cr"] = display.trailing_cr;
  return json;
}

Json manage_json(const protocol::Reach& reach) {
  return reach.items().empty() ? Json(true) : Json(reach.items());
}

Json group_json(const driver::GroupSettings& group) {
  Json json{{"name", group.name}};
  put_unless_empty(json, "area", group.area);
  return json;
}

Json next_times_json(const driver::Schedule& schedule, const std::vector<driver::Settings>& displays) {
  constexpr int times_shown = 5;
  std::set<std::string> zones;
  for (const auto& display : displays) {
    if (schedule.covers(display)) zones.insert(schedule.zone_for(display));
  }
  auto json = Json::array();
  for (const auto& zone : zones) {
    auto after = std::chrono::system_clock::now();
    if (const auto now = driver::local_time(zone, after); !now) {
      log::warning("the schedule {} would not run for now, since {}", schedule.id, now.error());
      continue;
    }
    for (int count = 0; count < times_shown; ++count) {
      const auto next = next_occurrence(schedule, zone, after);
      if (!next) break;
      const auto local = driver::in_time_zone(zone, after = next->at).value();
      const auto day = std::chrono::floor<std::chrono::days>(local);
      json.push_back(fmt::format("{} {} {}{}{}: {}", driver::weekday_names.at(driver::weekday_of(day)),
                                 driver::date_text(day), driver::time_of_day_text(local - day),
                                 zone.empty() ? "" : " ", zone, next->time->scene->id));
    }
  }
  return json;
}

Json config_json(const Config& config) {
  Json json{{"name", config.topics.gateway}};
  if (config.has_broker()) {
    json["mqtt"] = broker_json(config);
    json["homeassistant"] = {{"enabled", config.home_assistant}, {"prefix", config.home_assistant_prefix}};
  }
  if (config.http_listen) json["http"]["listen"] = config.http_listen->text();
  if (config.web) json["web"] = web_json(*config.web);
  put_unless_empty(json, "state_dir", config.state_dir);
  json["history"] = duration_text(config.history);
  for (const auto& group : config.groups) json["groups"][group.id] = group_json(group);
  for (const auto& scene : config.agenda->scenes) json["scenes"][scene->id] = scene_json(*scene);
  for (const auto& schedule : config.agenda->schedules)
    (json["schedules"][schedule.id] = schedule_json(schedule))["next"] =
        next_times_json(schedule, config.displays);
  auto& displays = json["displays"] = Json::array();
  for (const auto& display : config.displays)
    displays.push_back(display_json(display, config.entities.of(display.id)));
  return json;
}

}  // namespace planar::app
