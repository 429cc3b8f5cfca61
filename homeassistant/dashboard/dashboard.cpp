#include "homeassistant/dashboard/dashboard.hpp"

#include <map>

#include <fmt/core.h>

#include "homeassistant/dashboard/television.hpp"
#include "homeassistant/dashboard/yaml_text.hpp"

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

std::string views_yaml(const std::vector<Television>& televisions) {
  auto sections = Json::array();
  for (const auto& television : televisions) sections.push_back(dashboard_section(television));
  Json dashboard;
  dashboard["views"].push_back(
      {{"title", "Displays"}, {"path", "displays"}, {"type", "sections"}, {"sections", std::move(sections)}});
  return "# Dashboard. Paste into the raw configuration editor of a new dashboard.\n" + yaml_text(dashboard);
}

}  // namespace

std::string dashboard_yaml(const Origin& origin, const std::vector<driver::Settings>& displays,
                           YamlPart part) {
  std::vector<Television> televisions;
  std::map<std::string, int> claims;
  for (const auto& settings : displays) {
    ++claims[televisions.emplace_back(television_of(origin, settings)).media_player()];
  }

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
  if (part != YamlPart::media_players) yaml += views_yaml(televisions);
  return yaml;
}

}  // namespace planar::homeassistant
