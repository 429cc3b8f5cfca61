#include "homeassistant/discovery.hpp"

#include <set>

#include <gmock/gmock.h>
#include <nlohmann/json.hpp>

#include "protocol/catalog.hpp"
#include "tests/homeassistant/sample_profile.hpp"

namespace planar::homeassistant {
namespace {

using nlohmann::json;

class Discovery : public testing::Test {
 public:
  std::vector<std::string> documents_for(const protocol::ProfilePtr& profile) const {
    return discovery_documents(origin, {settings, identity, profile.get()});
  }
  std::string text_for(std::string_view model) const {
    return documents_for(protocol::find_model(model)->profile).front();
  }
  json components_for(std::string_view model) const { return json::parse(text_for(model))["cmps"]; }

  Origin origin{.version = "1.2.3"};
  driver::Settings settings{.id = "lobby", .name = "Lobby", .area = "Reception"};
  driver::Identity identity{"EP6524K", "ep24k", "S123", "1.07", "00:08:07:ff:0d:2a"};
};

TEST_F(Discovery, DescribesTheDevice) {
  const auto document = json::parse(text_for("EP6524K"));
  EXPECT_EQ(document["dev"], R"({"ids": ["planar_lobby"], "name": "Lobby", "mf": "Planar", "mdl": "EP6524K",
      "sn": "S123", "sw": "1.07", "sa": "Reception", "cns": [["mac", "00:08:07:ff:0d:2a"]]})"_json);
  EXPECT_EQ(document["o"], R"({"name": "planar2mqtt", "sw": "1.2.3"})"_json);
}

TEST_F(Discovery, LeavesOutABlankMacAddress) {
  identity.mac = "00:00:00:00:00:00";
  EXPECT_FALSE(json::parse(text_for("EP6524K"))["dev"].contains("cns"));
}

TEST_F(Discovery, AnnouncesPowerAloneUntilTheDisplayIsIdentified) {
  identity = {};
  const auto documents = documents_for(nullptr);
  EXPECT_EQ(json::parse(documents.front())["cmps"], json({{"pow", components_for("EP6504K")["pow"]}}));
  EXPECT_THAT(std::span(documents).subspan(1), testing::Each(""));
}

TEST_F(Discovery, PowerNeedsOnlyTheGatewayAndTheRestNeedTheDisplayToo) {
  const auto document = json::parse(text_for("EP6524K"));
  EXPECT_EQ(document["cmps"]["pow"]["avty"], R"([{"t": "planar/gateway/main/availability"}])"_json);
  EXPECT_EQ(document["avty"],
            R"([{"t": "planar/gateway/main/availability"}, {"t": "planar/lobby/availability"}])"_json);
  EXPECT_EQ(document["avty_mode"], "all");
}

TEST_F(Discovery, EnablesOnlyTheEverydayControls) {
  for (const auto* model : {"EP6504K", "EP6524K"}) {
    const auto components = components_for(model);
    std::vector<std::string> enabled;
    for (const auto& [key, component] : components.items()) {
      if (component.value("en", true)) enabled.push_back(key);
    }
    EXPECT_THAT(enabled, testing::UnorderedElementsAre("pow", "min", "vol", "mut", "bri", "blc", "scm",
                                                       "rcu_menu", "rcu_exit", "rcu_enter", "rcu_up",
                                                       "rcu_down", "rcu_left", "rcu_right"));
  }
}

TEST_F(Discovery, GivesEveryEntityOfEveryModelItsOwnEntityId) {
  settings.allow_guarded = true;
  for (const auto& model : protocol::models()) {
    std::set<std::string> seen;
    for (const auto& component : components_for(model.name)) {
      EXPECT_TRUE(seen.insert(component["def_ent_id"].get<std::string>()).second) << component;
    }
  }
}

TEST_F(Discovery, TakesRangesAndOptionsFromTheModel) {
  const auto older = components_for("EP6504K");
  EXPECT_EQ(older["usr"]["min"], 128);
  EXPECT_EQ(older["usr"]["max"], 383);
  EXPECT_EQ(older["min"]["ops"], json({"VGA", "DVI", "HDMI1", "HDMI2", "DP", "OPS"}));
  EXPECT_EQ(older["mat"]["ops"].size(), 25U);
  EXPECT_EQ(older["power_on_delay"]["max"], 30.95);
  EXPECT_FALSE(older.contains("wall"));
  EXPECT_TRUE(components_for("EP6524K").contains("gmt"));
  EXPECT_FALSE(components_for("EP5824K").contains("gmt"));
}

TEST_F(Discovery, MakesAButtonOfEachKey) {
  const auto button = components_for("EP6524K")["prc_preset_1"];
  EXPECT_EQ(button["uniq_id"], "planar_lobby_prc_preset_1");
  EXPECT_EQ(button["cmd_t"], "planar/lobby/set/PRC");
  EXPECT_EQ(button["pl_prs"], "Preset 1");
}

TEST_F(Discovery, GuardedCommandsAreReadOnlyUnlessAllowed) {
  auto components = components_for("EP6524K");
  EXPECT_EQ(components["ip"]["p"], "sensor");
  EXPECT_EQ(components["ip"]["ent_cat"], "diagnostic");
  EXPECT_EQ(components["dip"]["p"], "binary_sensor");
  EXPECT_FALSE(components["dip"].contains("cmd_t"));
  EXPECT_FALSE(components.contains("all"));

  settings.allow_guarded = true;
  components = components_for("EP6524K");
  EXPECT_EQ(components["ip"]["p"], "text");
  EXPECT_EQ(components["dip"]["p"], "switch");
  EXPECT_EQ(components["all"]["p"], "button");
}

TEST_F(Discovery, KeepsPickersOutOfTheDevicesDocument) {
  const auto topics = discovery_topics(origin, "lobby");
  const auto documents = documents_for(protocol::find_family("ep04k"));
  ASSERT_EQ(topics.size(), documents.size());
  EXPECT_EQ(topics[0], "homeassistant/device/planar_lobby/config");
  EXPECT_EQ(topics[2], "homeassistant/time/mon_on/planar_lobby/config");

  const auto whole = json::parse(documents[0]);
  const auto picker = json::parse(documents[2]);
  EXPECT_FALSE(whole["cmps"].contains("mon_on"));
  EXPECT_EQ(picker["uniq_id"], "planar_lobby_mon_on");
  EXPECT_EQ(picker["dev"], whole["dev"]);
  EXPECT_EQ(picker["avty"], whole["avty"]);
  EXPECT_EQ(count_entities(documents[2]), 1U);
}

TEST_F(Discovery, ShowsInputNamesAsText) {
  settings.input_names = {{"VGA", R"({{ "PC" }})"}, {"DVI", "none"}};
  const auto input = components_for("EP6504K")["min"];
  EXPECT_EQ(input["ops"], json({R"({{ "PC" }})", "none (DVI)", "HDMI1", "HDMI2", "DP", "OPS"}));
  EXPECT_EQ(input["val_tpl"], R"x({{ {"VGA": "{{ \"PC\" }}", "DVI": "none (DVI)"}.get(value, value) }})x");
  EXPECT_EQ(input["cmd_tpl"], R"x({{ {"{{ \"PC\" }}": "VGA", "none (DVI)": "DVI"}.get(value, value) }})x");
}

TEST_F(Discovery, ReplacesWhatAnIdCannotHold) {
  origin.topics.base = "site/café";
  origin.qos = 1;
  settings.id = "Hall-1";
  EXPECT_EQ(discovery_topics(origin, settings.id)[0], "homeassistant/device/site_caf__Hall-1/config");
  const auto volume = components_for("EP6504K")["vol"];
  EXPECT_EQ(volume["uniq_id"], "site_caf__Hall-1_vol");
  EXPECT_EQ(volume["def_ent_id"], "number.site_caf_hall_1_volume");
  EXPECT_EQ(volume["stat_t"], "site/café/Hall-1/state/VOL");
  EXPECT_EQ(volume["qos"], 1);
}

TEST_F(Discovery, DerivesFromAUsersOwnProfile) {
  const auto documents = documents_for(sample_profile());
  const auto components = json::parse(documents.front())["cmps"];
  EXPECT_EQ(components["pow"]["def_ent_id"], "switch.planar_lobby_power");
  EXPECT_EQ(components["vol"]["def_ent_id"], "number.planar_lobby_vol");
  EXPECT_EQ(components["nap"]["p"], "text");
  EXPECT_FALSE(components["fan"].contains("unit_of_meas"));
  EXPECT_EQ(components["key__"]["pl_prs"], "上");
  EXPECT_EQ(components["key___2"]["pl_prs"], "下");
  EXPECT_THAT(std::span(documents).subspan(1), testing::Each(""));
}

TEST_F(Discovery, RemovesWhatIsGoneOrHasChangedPlatform) {
  const auto next = text_for("EP6504K");
  const auto between = removal_document(text_for("EP6524K"), next);
  ASSERT_TRUE(between);
  const auto components = json::parse(*between)["cmps"];
  EXPECT_EQ(components["gmt"], R"({"p": "select"})"_json);
  EXPECT_EQ(components["oso"], R"({"p": "select"})"_json);
  EXPECT_EQ(components["vol"], json::parse(next)["cmps"]["vol"]);
}

TEST_F(Discovery, RemovesNothingWhereEntitiesAreOnlyAdded) {
  EXPECT_EQ(removal_document(text_for("EP5824K"), text_for("EP6524K")), std::nullopt);
  EXPECT_EQ(removal_document(text_for("EP5824K"), ""), std::nullopt);
}

TEST_F(Discovery, TakesAnyTextFromTheBroker) {
  const auto next = text_for("EP6504K");
  const auto nested = std::string(100'000, '[') + std::string(100'000, ']');
  for (const std::string& text : std::vector<std::string>{"", "\xff", "[]", R"({"cmps": 3})", nested,
                                                          R"({"cmps": {"a": 1, "b": {"p": 2}}})"}) {
    EXPECT_EQ(removal_document(text, next), std::nullopt);
    EXPECT_EQ(count_entities(text), 0U);
  }
  EXPECT_EQ(count_entities(R"({"cmps": {"a": {"p": "switch", "uniq_id": "a"}, "b": {"p": "switch"}}})"), 1U);
}

}  // namespace
}  // namespace planar::homeassistant
