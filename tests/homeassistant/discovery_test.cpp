#include <set>

#include <gmock/gmock.h>
#include <nlohmann/json.hpp>

#include "homeassistant/discovery/documents.hpp"
#include "homeassistant/discovery/entity_cache.hpp"
#include "homeassistant/discovery/gateway_document.hpp"
#include "protocol/profile/catalog.hpp"
#include "tests/harness/cpp/samples.hpp"
#include "tests/homeassistant/sample_profile.hpp"

namespace planar::homeassistant {
namespace {

using nlohmann::json;

class Discovery : public ::testing::Test {
 public:
  std::vector<std::string> documents_for(const protocol::ProfilePtr& profile) const {
    const Device device{settings, identity, profile.get(), entities};
    return discovery_documents(origin, device, describe_entities(origin, device));
  }
  std::string text_for(std::string_view model) const {
    return documents_for(protocol::find_model(model)->profile).front();
  }
  json components_for(std::string_view model) const { return json::parse(text_for(model))["components"]; }

  Origin origin{.version = "1.2.3"};
  EntityChoice entities;
  driver::Settings settings{.id = "lobby", .name = "Lobby", .area = "Reception"};
  driver::Identity identity{"EP6524K", "ep24k", "S123", "1.07", "00:08:07:ff:0d:2a"};
};

TEST_F(Discovery, DescribesTheDevice) {
  const auto document = json::parse(text_for("EP6524K"));
  EXPECT_EQ(
      document["device"],
      R"({"identifiers": ["planar_lobby"], "name": "Lobby", "manufacturer": "Planar", "model": "EP6524K",
      "serial_number": "S123", "sw_version": "1.07", "suggested_area": "Reception", "via_device": "planar-gateway-main",
      "connections": [["mac", "00:08:07:ff:0d:2a"]]})"_json);
  EXPECT_EQ(document["origin"], R"({"name": "planar2mqtt", "sw_version": "1.2.3"})"_json);
}

TEST_F(Discovery, TheCacheGivesWhatDescribingEachDisplayWould) {
  origin.topics.base = "Site 1/é";
  EntityCache cache(origin);
  for (const auto* id : {"lobby", "Hall-1", "_a__B-", "-"}) {
    for (const auto& profile : {protocol::families()[0], protocol::families()[1], protocol::ProfilePtr{}}) {
      for (const int kind : {0, 1, 2, 3, 4}) {
        settings.id = id;
        settings.allow_guarded = kind == 1;
        settings.input_names = kind == 2 ? driver::Pairs{{"HDMI1", "Player"}} : driver::Pairs{};
        entities = {kind < 3, std::vector<std::string>(kind == 4 ? 1 : 0, "CON")};
        const Device device{settings, identity, profile.get(), entities};
        EXPECT_EQ(cache.descriptions_of(device), describe_entities(origin, device)) << id;
      }
    }
  }
}

TEST_F(Discovery, LeavesOutABlankMacAddress) {
  identity.mac = "00:00:00:00:00:00";
  EXPECT_FALSE(json::parse(text_for("EP6524K"))["device"].contains("connections"));
}

TEST_F(Discovery, AnnouncesOnlyPowerStatusAndFailureUntilTheDisplayIsIdentified) {
  identity = {};
  const auto documents = documents_for(nullptr);
  const auto whole = components_for("EP6504K");
  EXPECT_EQ(json::parse(documents.front())["components"],
            json({{"pow", whole["pow"]}, {"status", whole["status"]}, {"failure", whole["failure"]}}));
  EXPECT_THAT(std::span(documents).subspan(1), ::testing::Each(""));
}

TEST_F(Discovery, PowerStatusAndFailureNeedOnlyTheGatewayAndTheRestNeedTheDisplayToo) {
  const auto document = json::parse(text_for("EP6524K"));
  for (const auto* key : {"pow", "status", "failure"}) {
    EXPECT_EQ(document["components"][key]["availability"],
              R"([{"topic": "planar/gateway/main/availability"}])"_json);
  }
  EXPECT_EQ(document["availability"],
            R"([{"topic": "planar/gateway/main/availability"}, {"topic": "planar/lobby/status",
          "value_template": "{{ 'online' if value not in ('offline', '') else 'offline' }}"}])"_json);
  EXPECT_EQ(document["availability_mode"], "all");
}

TEST_F(Discovery, EnablesOnlyTheEverydayControls) {
  for (const auto* model : {"EP6504K", "EP6524K"}) {
    const auto components = components_for(model);
    std::vector<std::string> enabled;
    for (const auto& [key, component] : components.items()) {
      if (component.value("enabled_by_default", true)) enabled.push_back(key);
    }
    EXPECT_THAT(enabled,
                ::testing::UnorderedElementsAre("pow", "min", "vol", "mut", "bri", "blc", "scm", "rcu_menu",
                                                "rcu_exit", "rcu_enter", "rcu_up", "rcu_down", "rcu_left",
                                                "rcu_right", "vol_up", "vol_down", "status", "failure"));
  }
}

TEST_F(Discovery, EverydayEntitiesAreAsTheyAreAmongAll) {
  auto enabled = components_for("EP6524K");
  std::erase_if(enabled.get_ref<json::object_t&>(),
                [](const auto& entry) { return entry.second.contains("enabled_by_default"); });
  entities = {false};
  EXPECT_EQ(components_for("EP6524K"), enabled);
  EXPECT_THAT(std::span<const std::string>(documents_for(protocol::families()[0])).subspan(1),
              ::testing::Each(""));
}

TEST_F(Discovery, ListedCommandsAreAddedAndEnabledWhereTheModelHasThem) {
  entities = {false, {"CONTRAST", "GMT"}};
  const auto components = components_for("EP6504K");
  EXPECT_EQ(components.size(), 19U);
  EXPECT_FALSE(components.at("con").contains("enabled_by_default"));
}

TEST_F(Discovery, AUsersOwnCommandsKeepTheirIds) {
  const auto profile =
      protocol::load_profile(R"({"format": 1, "family": "own", "models": ["O1"], "commands": [
      {"code": "POW", "name": "Power", "kind": "switch"},
      {"code": "STA", "name": "Status", "kind": "number", "range": [0, 9], "read_only": true}]})",
                             "");
  const auto components = json::parse(documents_for(profile.value()).front())["components"];
  EXPECT_EQ(components["sta"]["default_entity_id"], "sensor.planar_lobby_status");
  EXPECT_EQ(components["status"]["default_entity_id"], "sensor.planar_lobby_status_2");
}

TEST_F(Discovery, TheGatewaySharesNoIdWithADisplayOfItsName) {
  const auto ids_in = [](const std::string& text) {
    const auto document = json::parse(text);
    std::vector<std::string> ids{document["device"]["identifiers"][0].get<std::string>()};
    for (const auto& component : document["components"]) {
      for (const auto* key : {"unique_id", "default_entity_id"}) ids.push_back(component[key]);
    }
    return ids;
  };
  for (const auto* id : {"gateway_main", "gateway-main"}) {
    settings.id = id;
    EXPECT_NE(device_topic(origin, id), gateway_topic(origin));
    for (const auto& model : protocol::models()) {
      EXPECT_THAT(ids_in(text_for(model.name)),
                  ::testing::Each(::testing::Not(::testing::AnyOfArray(ids_in(gateway_document(origin))))));
    }
  }
}

TEST_F(Discovery, GivesEveryEntityOfEveryModelItsOwnEntityId) {
  settings.allow_guarded = true;
  for (const auto& model : protocol::models()) {
    std::set<std::string> seen;
    for (const auto& component : components_for(model.name)) {
      EXPECT_TRUE(seen.insert(component["default_entity_id"].get<std::string>()).second) << component;
    }
  }
}

TEST_F(Discovery, TakesRangesAndOptionsFromTheModel) {
  const auto older = components_for("EP6504K");
  EXPECT_EQ(older["usr"]["min"], 128);
  EXPECT_EQ(older["usr"]["max"], 383);
  EXPECT_EQ(older["min"]["options"], json({"VGA", "DVI", "HDMI1", "HDMI2", "DP", "OPS"}));
  EXPECT_EQ(older["mat"]["options"].size(), 25U);
  EXPECT_EQ(older["power_on_delay"]["max"], 30.95);
  EXPECT_FALSE(older.contains("wall"));
  EXPECT_TRUE(components_for("EP6524K").contains("gmt"));
  EXPECT_FALSE(components_for("EP5824K").contains("gmt"));
}

TEST_F(Discovery, MakesAButtonOfEachKey) {
  const auto button = components_for("EP6524K")["prc_preset_1"];
  EXPECT_EQ(button["unique_id"], "planar_lobby_prc_preset_1");
  EXPECT_EQ(button["command_topic"], "planar/lobby/set/PRC");
  EXPECT_EQ(button["payload_press"], "Preset 1");
}

TEST_F(Discovery, GuardedCommandsAreReadOnlyUnlessAllowed) {
  auto components = components_for("EP6524K");
  EXPECT_EQ(components["ip"]["platform"], "sensor");
  EXPECT_EQ(components["ip"]["entity_category"], "diagnostic");
  EXPECT_EQ(components["dip"]["platform"], "binary_sensor");
  EXPECT_FALSE(components["dip"].contains("command_topic"));
  EXPECT_FALSE(components.contains("all"));

  settings.allow_guarded = true;
  components = components_for("EP6524K");
  EXPECT_EQ(components["ip"]["platform"], "text");
  EXPECT_EQ(components["dip"]["platform"], "switch");
  EXPECT_EQ(components["all"]["platform"], "button");
}

TEST_F(Discovery, KeepsPickersOutOfTheDevicesDocument) {
  const auto topics = discovery_topics(origin, "lobby");
  const auto documents = documents_for(protocol::find_family("ep04k"));
  ASSERT_EQ(topics.size(), documents.size());
  EXPECT_EQ(topics[0], "homeassistant/device/planar_lobby/config");
  EXPECT_EQ(topics[2], "homeassistant/time/mon_on/planar_lobby/config");

  const auto whole = json::parse(documents[0]);
  const auto picker = json::parse(documents[2]);
  EXPECT_FALSE(whole["components"].contains("mon_on"));
  EXPECT_EQ(picker["unique_id"], "planar_lobby_mon_on");
  EXPECT_EQ(picker["device"], whole["device"]);
  EXPECT_EQ(picker["availability"], whole["availability"]);
  EXPECT_EQ(count_entities(documents[2]), 1U);
}

TEST_F(Discovery, ShowsInputNamesAsText) {
  settings.input_names = {{"VGA", R"({{ "PC" }})"}, {"DVI", "none"}};
  const auto input = components_for("EP6504K")["min"];
  EXPECT_EQ(input["options"], json({R"({{ "PC" }})", "none (DVI)", "HDMI1", "HDMI2", "DP", "OPS"}));
  EXPECT_EQ(input["value_template"],
            R"x({{ {"VGA": "{{ \"PC\" }}", "DVI": "none (DVI)"}.get(value, value) }})x");
  EXPECT_EQ(input["command_template"],
            R"x({{ {"{{ \"PC\" }}": "VGA", "none (DVI)": "DVI"}.get(value, value) }})x");
}

TEST_F(Discovery, ReplacesWhatAnIdCannotHold) {
  origin.topics.base = "site/café";
  origin.qos = 1;
  settings.id = "Hall-1";
  EXPECT_EQ(discovery_topics(origin, settings.id)[0], "homeassistant/device/site_caf__Hall-1/config");
  const auto volume = components_for("EP6504K")["vol"];
  EXPECT_EQ(volume["unique_id"], "site_caf__Hall-1_vol");
  EXPECT_EQ(volume["default_entity_id"], "number.site_caf_hall_1_volume");
  EXPECT_EQ(volume["state_topic"], "site/café/Hall-1/state/VOL");
  EXPECT_EQ(volume["qos"], 1);
}

TEST_F(Discovery, DerivesFromAUsersOwnProfile) {
  const auto documents = documents_for(sample_profile());
  const auto components = json::parse(documents.front())["components"];
  EXPECT_EQ(components["pow"]["default_entity_id"], "switch.planar_lobby_power");
  EXPECT_EQ(components["vol"]["default_entity_id"], "number.planar_lobby_vol");
  EXPECT_EQ(components["nap"]["platform"], "text");
  EXPECT_FALSE(components["fan"].contains("unit_of_measurement"));
  EXPECT_EQ(components["key__"]["payload_press"], "上");
  EXPECT_EQ(components["key___2"]["payload_press"], "下");
  EXPECT_THAT(std::span(documents).subspan(1), ::testing::Each(""));
}

TEST_F(Discovery, NamesTheInputsOfTheCommandThatHasTheRole) {
  settings.input_names = {{"Rear", "Player"}, {"Dim", "Not an input"}};
  const auto components =
      json::parse(documents_for(testing::profile_with_other_codes()).front())["components"];
  EXPECT_EQ(components["src"]["options"], json({"Front", "Player"}));
  EXPECT_EQ(components["src"]["command_topic"], "planar/lobby/set/SRC");
  EXPECT_EQ(components["min"]["options"], json({"Dim", "Dark"}));
}

TEST_F(Discovery, RemovesWhatIsGoneOrHasChangedPlatform) {
  const auto next = text_for("EP6504K");
  const auto between = removal_document(text_for("EP6524K"), next);
  ASSERT_TRUE(between);
  const auto components = json::parse(*between)["components"];
  EXPECT_EQ(components["gmt"], R"({"platform": "select"})"_json);
  EXPECT_EQ(components["oso"], R"({"platform": "select"})"_json);
  EXPECT_EQ(components["vol"], json::parse(next)["components"]["vol"]);
}

TEST_F(Discovery, RemovesNothingWhereEntitiesAreOnlyAdded) {
  EXPECT_EQ(removal_document(text_for("EP5824K"), text_for("EP6524K")), std::nullopt);
  EXPECT_EQ(removal_document(text_for("EP5824K"), ""), std::nullopt);
}

TEST_F(Discovery, TakesAnyTextFromTheBroker) {
  const auto next = text_for("EP6504K");
  const auto nested = std::string(100'000, '[') + std::string(100'000, ']');
  for (const std::string& text :
       std::vector<std::string>{"", "\xff", "[]", R"({"components": 3})", nested,
                                R"({"components": {"a": 1, "b": {"platform": 2}}})"}) {
    EXPECT_EQ(removal_document(text, next), std::nullopt);
    EXPECT_EQ(count_entities(text), 0U);
  }
  EXPECT_EQ(
      count_entities(
          R"({"components": {"a": {"platform": "switch", "unique_id": "a"}, "b": {"platform": "switch"}}})"),
      1U);
}

}  // namespace
}  // namespace planar::homeassistant
