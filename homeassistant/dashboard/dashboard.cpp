#include "homeassistant/dashboard/dashboard.hpp"

#include <map>

#include <fmt/core.h>

#include "homeassistant/dashboard/television.hpp"
#include "homeassistant/dashboard/yaml_text.hpp"
#include "homeassistant/discovery/gateway_document.hpp"
#include "homeassistant/discovery/group_document.hpp"

namespace planar::homeassistant {
namespace {

using protocol::Json;

std::string media_players_yaml(const std::vector<Television>& televisions) {
  auto players = Json::array();
  auto names = Json::object();
  for (const auto& television : televisions) {
    players.push_back(universal_media_player(television));
    names[television.media_player()]["friendly_name"] = television.name;
  }
  return "# Media players. Save as a package, or add to configuration.yaml, and restart Home Assistant.\n" +
         yaml_text(
             {{"media_player", std::move(players)}, {"homeassistant", {{"customize", std::move(names)}}}});
}

std::string views_yaml(const Origin& origin, const std::vector<Television>& televisions) {
  auto sections = Json::array();
  for (const auto& television : televisions) sections.push_back(dashboard_section(television));
  auto badges = Json::array();
  for (const auto& [name, entity_id] : gateway_highlights(origin))
    badges.push_back({{"type", "entity"}, {"entity", entity_id}, {"name", name}, {"show_name", true}});
  Json dashboard;
  dashboard["views"].push_back({{"title", "Displays"},
                                {"path", "displays"},
                                {"type", "sections"},
                                {"badges", std::move(badges)},
                                {"sections", std::move(sections)}});
  return "# Dashboard. Paste into the raw configuration editor of a new dashboard.\n" + yaml_text(dashboard);
}

std::vector<Television> televisions_of(const Origin& origin, const std::vector<driver::Settings>& displays,
                                       const std::vector<driver::GroupSettings>& groups) {
  std::map<std::string_view, std::vector<Device>> members;
  for (const auto& display : displays) {
    for (const auto& group : display.groups) members[group].push_back({display, {}, display.profile.get()});
  }
  std::vector<Television> televisions;
  televisions.reserve(groups.size() + displays.size());
  for (const auto& group : groups)
    televisions.push_back(television_of_group(origin, as_one_display(group, members.at(group.id))));
  for (const auto& display : displays) televisions.push_back(television_of(origin, display));
  return televisions;
}

}  // namespace

std::string dashboard_yaml(const Origin& origin, const std::vector<driver::Settings>& displays, YamlPart part,
                           const std::vector<driver::GroupSettings>& groups) {
  auto televisions = televisions_of(origin, displays, groups);
  std::map<std::string, int> claims;
  for (const auto& television : televisions) ++claims[television.media_player()];

  // Ids such as `hall-1` and `hall_1` give the same entity ids, which go to whichever display Home Assistant
  // met first. Both are left out, since a card might otherwise control the wrong display.
  std::string yaml;
  const auto is_ambiguous = [&](const Television& television) {
    return claims[television.media_player()] > 1;
  };
  for (const auto& television : televisions) {
    if (!is_ambiguous(television)) continue;
    yaml += fmt::format("# Left out {}: give it an id that differs from the others by more than - and _.\n",
                        television.device);
  }
  std::erase_if(televisions, is_ambiguous);

  if (part != YamlPart::dashboard) yaml += media_players_yaml(televisions);
  if (part == YamlPart::both) yaml += "---\n";
  if (part != YamlPart::media_players) yaml += views_yaml(origin, televisions);
  return yaml;
}

}  // namespace planar::homeassistant
