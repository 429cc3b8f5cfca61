#include "homeassistant/dashboard/dashboard.hpp"

#include <gmock/gmock.h>
#include <yaml-cpp/yaml.h>

#include "homeassistant/dashboard/yaml_text.hpp"
#include "protocol/profile/catalog.hpp"
#include "tests/harness/cpp/samples.hpp"
#include "tests/homeassistant/sample_profile.hpp"

namespace planar::homeassistant {
namespace {

using ::testing::HasSubstr;

TEST(Dashboard, PrintsTwoDocumentsOrEitherAlone) {
  const std::vector<driver::Settings> displays{{.id = "lobby"}, {.id = "bar"}};
  const auto players = dashboard_yaml({}, displays, YamlPart::media_players);
  const auto dashboard = dashboard_yaml({}, displays, YamlPart::dashboard);
  EXPECT_EQ(dashboard_yaml({}, displays, YamlPart::both), players + "---\n" + dashboard);
  EXPECT_EQ(YAML::Load(players)["media_player"].size(), 2U);
  EXPECT_EQ(YAML::Load(dashboard)["views"][0]["sections"].size(), 2U);
}

TEST(Dashboard, SuitsEveryBuiltInModelBeforeItIsKnown) {
  const auto unknown = dashboard_yaml({}, {{.id = "lobby"}}, YamlPart::both);
  for (const auto& model : protocol::models()) {
    EXPECT_EQ(dashboard_yaml({}, {{.id = "lobby", .profile = model.profile}}, YamlPart::both), unknown);
  }
}

TEST(Dashboard, KeepsANameAsText) {
  const std::string name = "Café: \"{{ 1 }}\" #2\n- \\ !secret";
  const auto documents = YAML::LoadAll(dashboard_yaml({}, {{.id = "lobby", .name = name}}, YamlPart::both));
  EXPECT_EQ(documents[0]["homeassistant"]["customize"]["media_player.planar_lobby"]["friendly_name"].Scalar(),
            name);
  EXPECT_EQ(documents[1]["views"][0]["sections"][0]["cards"][0]["name"].Scalar(), name);
}

TEST(Dashboard, OffersOnlyWhatAUsersOwnProfileHas) {
  const auto yaml = dashboard_yaml({}, {{.id = "kiosk", .profile = sample_profile()}}, YamlPart::both);
  EXPECT_THAT(yaml, HasSubstr("{{ 10 + (volume_level * 30) | round }}"));
  EXPECT_THAT(yaml, ::testing::Not(
                        ::testing::AnyOf(HasSubstr("source"), HasSubstr("mute"), HasSubstr("remote_key"))));
}

TEST(Dashboard, PutsAGroupBeforeItsMembers) {
  const auto documents = YAML::LoadAll(dashboard_yaml({}, {{.id = "left", .groups = {"wall", "all"}}},
                                                      YamlPart::both, {{"wall", "Video wall"}}));
  const auto players = documents[0]["media_player"];
  ASSERT_EQ(players.size(), 2U);
  EXPECT_EQ(players[0]["commands"]["volume_up"]["target"]["entity_id"].Scalar(),
            "button.planar_wall_volume_up");
  EXPECT_EQ(documents[1]["views"][0]["sections"][0]["cards"][0]["name"].Scalar(), "Video wall");
}

TEST(Dashboard, FindsItsControlsByRole) {
  const auto yaml =
      dashboard_yaml({}, {{.id = "totem", .profile = testing::profile_with_other_codes()}}, YamlPart::both);
  for (const auto* entity : {"select.planar_totem_source", "number.planar_totem_level",
                             "switch.planar_totem_quiet", "button.planar_totem_key_menu"})
    EXPECT_THAT(yaml, HasSubstr(entity));
  EXPECT_THAT(yaml, ::testing::Not(HasSubstr("least_light")));
}

TEST(Dashboard, LeavesOutDisplaysWhoseEntityIdsWouldClash) {
  const auto yaml = dashboard_yaml({}, {{.id = "hall-1"}, {.id = "hall_1"}, {.id = "bar"}}, YamlPart::both);
  EXPECT_THAT(yaml, HasSubstr("# Left out planar_hall-1"));
  EXPECT_EQ(YAML::Load(yaml)["media_player"].size(), 1U);
}

TEST(YamlText, QuotesStringsThatWouldReadAsSomethingElse) {
  EXPECT_EQ(yaml_text({"on", "12:30", "", "switch.tv", 4, false}),
            "- \"on\"\n- \"12:30\"\n- \"\"\n- switch.tv\n- 4\n- false\n");
}

}  // namespace
}  // namespace planar::homeassistant
