// Home Assistant's MQTT integration has no media player, so this builds one from the display's other
// entities, with the `universal` integration.
#include <fmt/core.h>

#include "homeassistant/dashboard/television.hpp"
#include "homeassistant/discovery/entities.hpp"
#include "homeassistant/discovery/names.hpp"

namespace planar::homeassistant {
namespace {

using protocol::Json;

std::string evaluated(std::string_view expression) { return fmt::format("{{{{ {} }}}}", expression); }

Json action_on(const std::string& entity_id, const std::string& action, Json data = {}) {
  Json result{{"action", action}, {"target", {{"entity_id", entity_id}}}};
  if (!data.is_null()) result["data"] = std::move(data);
  return result;
}

void add_source(Json& player, const std::string& input) {
  player["attributes"]["source"] = input;
  player["attributes"]["source_list"] = input + "|options";
  // The template gives the whole `data` map, because Home Assistant would turn the result of a template for
  // just the option into a number if the input had a name such as 1.50.
  player["commands"]["select_source"] =
      action_on(input, "select.select_option", evaluated("{'option': source}"));
}

void add_volume(Json& player, const Television& television) {
  const auto& volume = television.volume;
  const int low = television.lowest_volume;
  const int high = television.highest_volume;
  player["attributes"]["volume_level"] = fmt::format("{}|{}", volume, volume_attribute);
  auto& commands = player["commands"];
  commands["volume_set"] =
      action_on(volume, "number.set_value",
                {{"value", evaluated(fmt::format("{} + (volume_level * {}) | round", low, high - low))}});
  commands["volume_up"] = action_on(television.volume_up, "button.press");
  commands["volume_down"] = action_on(television.volume_down, "button.press");
}

void add_mute(Json& player, const std::string& mute) {
  player["attributes"]["is_volume_muted"] = mute;
  player["commands"]["volume_mute"] =
      action_on(mute, "switch.turn_" + evaluated("'on' if is_volume_muted else 'off'"));
}

}  // namespace

Json universal_media_player(const Television& television) {
  // The name becomes the entity id, which the dashboard must be able to predict.
  Json player{{"platform", "universal"},
              {"name", slug(television.device)},
              {"unique_id", television.device},
              {"device_class", "tv"},
              // The state comes from a template, since one taken from `attributes` would be `off` while Home
              // Assistant starts.
              {"state_template", evaluated(fmt::format("states('{}')", television.power))},
              {"attributes", Json::object()}};
  player["commands"]["turn_on"] = action_on(television.power, "switch.turn_on");
  player["commands"]["turn_off"] = action_on(television.power, "switch.turn_off");
  if (!television.input.empty()) add_source(player, television.input);
  if (!television.volume.empty()) add_volume(player, television);
  if (!television.mute.empty()) add_mute(player, television.mute);
  return player;
}

}  // namespace planar::homeassistant
