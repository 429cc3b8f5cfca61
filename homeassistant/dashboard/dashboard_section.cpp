// Builds one display's or group's section of the dashboard. It uses only cards that come with Home Assistant,
// and none that would read a display's name as a template or as Markdown.
#include "homeassistant/dashboard/television.hpp"

namespace planar::homeassistant {
namespace {

using protocol::Json;

constexpr int section_columns = 12;
constexpr int key_columns = section_columns / 3;

Json tile(const std::string& entity_id, std::string_view name, int columns) {
  return {{"type", "tile"}, {"entity", entity_id}, {"name", name}, {"grid_options", {{"columns", columns}}}};
}

Json toggle_tile(const std::string& entity_id, std::string_view name) {
  auto card = tile(entity_id, name, section_columns / 2);
  card["tap_action"] = {{"action", "toggle"}};
  return card;
}

Json feature_tile(const std::string& entity_id, std::string_view name, std::string_view feature) {
  auto card = tile(entity_id, name, section_columns);
  card["features"].push_back({{"type", feature}});
  return card;
}

Json button_card(std::string_view name, std::string_view icon, std::string_view action,
                 const std::string& entity_id) {
  return {
      {"type", "button"},
      {"name", name},
      {"icon", icon},
      {"show_name", false},
      {"grid_options", {{"columns", key_columns}, {"rows", 1}}},
      {"tap_action",
       {{"action", "perform-action"}, {"perform_action", action}, {"target", {{"entity_id", entity_id}}}}}};
}

void add_keys(Json& cards, const Television& television) {
  const auto player = television.media_player();
  const auto quieter = button_card("VOLUME DOWN", "mdi:volume-minus", "media_player.volume_down", player);
  const auto louder = button_card("VOLUME UP", "mdi:volume-plus", "media_player.volume_up", player);
  for (const auto& [key, button] : television.keys) {
    // A row holds three keys, so a volume key on each side of DOWN puts it in the middle, under UP.
    const bool flanked = key.label == "DOWN" && !television.volume.empty();
    if (flanked) cards.push_back(quieter);
    cards.push_back(button_card(key.label, key.icon, "button.press", button));
    if (flanked) cards.push_back(louder);
  }
  if (!television.keys.empty() || television.volume.empty()) return;
  for (auto card : {quieter, louder}) {
    card["grid_options"]["columns"] = section_columns / 2;
    cards.push_back(std::move(card));
  }
}

}  // namespace

Json dashboard_section(const Television& television) {
  Json cards;
  cards.push_back(feature_tile(television.media_player(), television.name, "media-player-volume-slider"));
  cards.push_back(toggle_tile(television.power, "Power"));
  if (!television.mute.empty()) cards.push_back(toggle_tile(television.mute, "Mute"));
  if (!television.input.empty()) {
    auto input = feature_tile(television.input, "Input", "select-options");
    input["features_position"] = "inline";
    input["hide_state"] = true;
    cards.push_back(std::move(input));
  }
  add_keys(cards, television);
  if (!television.status.empty()) {
    cards.push_back(tile(television.status, "Status", section_columns / 2));
    auto failure = tile(television.failure, "Last failure", section_columns / 2);
    failure["state_content"] = Json::array({"event_type", "state"});
    cards.push_back(std::move(failure));
  }
  return {{"type", "grid"}, {"cards", std::move(cards)}};
}

}  // namespace planar::homeassistant
