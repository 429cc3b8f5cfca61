#include "homeassistant/discovery/group_document.hpp"

#include <gmock/gmock.h>
#include <nlohmann/json.hpp>

#include "protocol/profile/catalog.hpp"
#include "tests/homeassistant/sample_profile.hpp"

namespace planar::homeassistant {
namespace {

using nlohmann::json;

json components_of_group(const std::vector<driver::Settings>& displays) {
  std::vector<Device> members;
  members.reserve(displays.size());
  for (const auto& display : displays) members.push_back({display, {}, display.profile.get()});
  return json::parse(group_document({}, as_one_display({"wall", "Wall"}, members)))["components"];
}

std::vector<std::string> entity_ids_in(const json& components) {
  std::vector<std::string> ids;
  for (const auto& component : components) ids.push_back(component["default_entity_id"]);
  return ids;
}

TEST(GroupDocument, HasTheControlsThatHaveAState) {
  const auto components = components_of_group({{.profile = protocol::find_family("ep24k")}});
  EXPECT_THAT(entity_ids_in(components),
              ::testing::UnorderedElementsAre(
                  "switch.planar_wall_power", "select.planar_wall_input", "number.planar_wall_volume",
                  "button.planar_wall_volume_up", "button.planar_wall_volume_down", "switch.planar_wall_mute",
                  "number.planar_wall_brightness", "switch.planar_wall_backlight"));
  EXPECT_EQ(components["min"]["command_topic"], "planar/wall/set/MIN");
  EXPECT_EQ(components["min"]["options"].size(), 8U);
}

TEST(GroupDocument, OffersTheInputsAndNamesThatAllMembersHave) {
  const auto input = components_of_group(
      {{.profile = protocol::find_family("ep24k"), .input_names = {{"HDMI1", "Player"}, {"VGA", "Left"}}},
       {.input_names = {{"HDMI1", "Player"}, {"VGA", "Right"}}}})["min"];
  EXPECT_EQ(input["options"], json({"VGA", "Player", "HDMI2", "OPS"}));
  EXPECT_EQ(input["value_template"],
            R"({{ {"VGA": "VGA", "HDMI1": "Player", "HDMI2": "HDMI2", "OPS": "OPS"}.get(value, 'None') }})");
}

TEST(GroupDocument, LeavesOutWhatAMemberLacksAndNarrowsRanges) {
  const auto components = components_of_group({{}, {.profile = sample_profile()}});
  EXPECT_THAT(
      entity_ids_in(components),
      ::testing::UnorderedElementsAre("switch.planar_wall_power", "number.planar_wall_volume",
                                      "button.planar_wall_volume_up", "button.planar_wall_volume_down"));
  EXPECT_EQ(components["vol"]["min"], 10);
  EXPECT_EQ(components["vol"]["max"], 40);
}

}  // namespace
}  // namespace planar::homeassistant
