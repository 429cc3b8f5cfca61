#include "tests/app/site.hpp"

namespace planar::app {
namespace {

using Configuration = Site;

TEST_F(Configuration, NeedsOnlyTheUrlAndEachIdAndAddress) {
  const auto config = load(any_broker + "displays: [{id: lobby, address: 192.0.2.21}]");
  EXPECT_EQ(config.topics, (mqtt::Topics{.base = "planar", .gateway = "main"}));
  EXPECT_EQ(config.broker.urls.at(0).text(), "mqtt://localhost:1883");
  EXPECT_EQ(config.broker.qos, 0);
  EXPECT_EQ(config.broker.version, mqtt::Version::automatic);
  EXPECT_TRUE(config.home_assistant);
  EXPECT_EQ(config.home_assistant_prefix, "homeassistant");
  EXPECT_FALSE(config.http_listen);
  const driver::Settings lobby{.id = "lobby",
                               .address = {"192.0.2.21", 23},
                               .name = "lobby",
                               .poll = 2s,
                               .full_poll = 5min,
                               .timeout = 1500ms,
                               .gap = 0ms};
  EXPECT_EQ(config.displays, std::vector{lobby});
  EXPECT_THAT(logged, IsEmpty());
}

TEST_F(Configuration, ReadsEachSection) {
  const auto config = load(R"(
name: east-wing
mqtt:
  url: mqtt://localhost
  base_topic: av/planar
homeassistant:
  enabled: false
  prefix: discovery
http:
  listen: 127.0.0.1:9464
)");
  EXPECT_EQ(config.topics, (mqtt::Topics{.base = "av/planar", .gateway = "east-wing"}));
  EXPECT_FALSE(config.home_assistant);
  EXPECT_EQ(config.home_assistant_prefix, "discovery");
  EXPECT_EQ(config.http_listen, (protocol::Address{"127.0.0.1", 9464}));
}

TEST_F(Configuration, TakesAnEmptySectionAsAbsent) {
  const auto config = load(any_broker + "homeassistant:\nhttp:\ndefaults:\ndisplays:\n");
  EXPECT_TRUE(config.home_assistant);
  EXPECT_THAT(config.displays, IsEmpty());
}

TEST_F(Configuration, IsJsonToo) {
  const auto config = load(
      "{\n\t\"$schema\": "
      "\"planar2mqtt.schema.json\",\n\t\"mqtt\":{\"url\":\"mqtt:\\/\\/localhost\",\"qos\":1\n\t},\n"
      "\t\"displays\": [{\"id\": \"007\", \"address\": \"a\", \"sync_clock\": true, \"area\": null}]\n}");
  EXPECT_EQ(config.broker.qos, 1);
  EXPECT_EQ(config.displays.at(0).id, "007");
  EXPECT_TRUE(config.displays.at(0).sync_clock);
  EXPECT_EQ(config.displays.at(0).area, "");
}

TEST_F(Configuration, AnUnknownKeyGivesTheFileTheLineAndTheNearestKey) {
  EXPECT_EQ(refusal(any_broker + "displays:\n  - id: a\n    adress: b\n"),
            R"(site.yaml:4: unknown key "adress" in a display; the nearest known key is "address")");
  expect_refusals({
      {"# Ours\nmqt: 1",
       R"(site.yaml:2: unknown key "mqt" in the configuration; the nearest known key is "mqtt")"},
      {"mqtt:\n  basetopic: a",
       R"(site.yaml:2: unknown key "basetopic" in mqtt; the nearest known key is "base_topic")"},
  });
  expect_refusals(
      {
          {"homeassistant: {enable: no}",
           R"(:2: unknown key "enable" in homeassistant; the nearest known key is "enabled")"},
          {"http: {Listen: a}", R"(:2: unknown key "Listen" in http; the nearest known key is "listen")"},
          {"defaults: {pol: 1s}", R"(:2: unknown key "pol" in defaults; the nearest known key is "poll")"},
      },
      any_broker);
}

TEST_F(Configuration, NamesSlipsThatMakeOddKeys) {
  expect_refusals({
      {"mqtt: {url:mqtt://a}", "site.yaml:1: url needs a colon and a plain space after it"},
      {"mqtt:\n\u00A0\u00A0url: mqtt://a\n", "site.yaml:2: this line holds no-break spaces"},
      {any_broker + "displays: [{id: a, name: Hall, east}]",
       "site.yaml:2: inside { }, put a value that holds a comma in quotes"},
  });
}

TEST_F(Configuration, RefusesWhatHasTheWrongShape) {
  expect_refusals({
      {"", "site.yaml:1: mqtt.url is missing"},
      {"- a", "the configuration must be a map of keys"},
      {"mqtt: localhost", "mqtt must be a map of keys, such as `url: ...`"},
      {any_broker + "name: [a]", "the gateway's name must be a single value"},
      {any_broker + "name: a/b", "the gateway's name must be 1 to 64 of"},
      {any_broker + "homeassistant: {enabled: perhaps}", R"(enabled must be true or false, not "perhaps")"},
      {any_broker + "http: {listen: 9464}", "listen must be ADDRESS:PORT"},
      {any_broker + "http: {listen: localhost}", "listen must be ADDRESS:PORT"},
      {any_broker + "http: {listen: /run/a}", "listen must be ADDRESS:PORT"},
  });
}

TEST_F(Configuration, RefusesATopicThatCanNotBePublishedTo) {
  for (const auto& topic : std::vector<std::string>{"", "a/", "/a", "a//b", "a/+", "#", "$SYS", "a\\n", " a",
                                                    repeated("a", 201)}) {
    const auto value = '"' + topic + "\"}";
    expect_refusals({{"mqtt: {url: mqtt://a, base_topic: ", "base_topic must be a topic"},
                     {any_broker + "homeassistant: {prefix: ", "prefix must be a topic"}},
                    "", value);
  }
}

TEST_F(Configuration, SaysWhyItsFileCanNotBeRead) {
  EXPECT_EQ(refusal_by([&] { load_config(path("none.yaml")); }), "none.yaml: No such file or directory");
}

}  // namespace
}  // namespace planar::app
