#include <regex.h>

#include "app/config/display_keys.hpp"
#include "app/files/text_file.hpp"
#include "protocol/link/address.hpp"
#include "protocol/profile/catalog.hpp"
#include "protocol/support/json_input.hpp"
#include "tests/app/site.hpp"

namespace planar::app {
namespace {

using protocol::Json;

bool matches_pattern(const std::string& pattern, const std::string& text) {
  regex_t compiled{};
  if (::regcomp(&compiled, pattern.c_str(), REG_EXTENDED | REG_NOSUB) != 0)
    throw std::invalid_argument(pattern);
  const bool found = ::regexec(&compiled, text.c_str(), 0, nullptr, 0) == 0;
  ::regfree(&compiled);
  return found;
}

class Schema : public Site {
 public:
  const Json schema = Json::parse(or_refuse(read_text_file(SCHEMA_FILE)));

  // Each section's place in a configuration, and its keys in the schema.
  const std::map<std::string, Json> sections{
      {"", schema.at("properties")},
      {"/mqtt", schema.at("properties").at("mqtt").at("properties")},
      {"/homeassistant", schema.at("properties").at("homeassistant").at("properties")},
      {"/http", schema.at("properties").at("http").at("properties")},
      {"/web", schema.at("properties").at("web").at("properties")},
      {"/displays/0", schema.at("definitions").at("display").at("properties")},
  };

  static Json least_with(const std::string& place, const Json& value) {
    auto config = Json::parse(R"({"mqtt": {"url": "mqtts://a"}, 
                                  "displays": [{"id": "a", "address": "b", "groups": "g"}]})");
    if (place.starts_with("/web/")) config["web"]["listen"] = "127.0.0.1:1";
    if (place.starts_with("/schedules/") || place.ends_with("/baseline")) {
      config.update(Json::parse(R"({"scenes": {"s": {"VOL": 1}},
                                    "schedules": {"a": {"for": "g", "times": [{"at": "7:00", "scene": "s"}]}}})"));
    }
    config[Json::json_pointer(place)] = value;
    return config;
  }

  void expect_both_say(bool valid, const std::string& place, const Json& value) const {
    const auto config = least_with(place, value);
    const auto message = refusal(config.dump());
    EXPECT_EQ(message.empty(), valid) << "the loader, of " << place << ": " << value.dump() << ' ' << message;
    EXPECT_EQ(allows(schema, config), valid) << "the schema, of " << place << ": " << value.dump();
  }

 private:
  // A small validator that knows just the keywords that the schema uses. Debian's only JSON Schema validator
  // for C++ would bring in Qt.
  bool allows(const Json& rules, const Json& value) const {
    for (auto rule = rules.begin(); rule != rules.end(); ++rule) {
      if (!obeys(rule.key(), *rule, value)) return false;
    }
    for (auto entry = value.begin(); value.is_object() && entry != value.end(); ++entry) {
      const auto others = rules.value("additionalProperties", Json::object());
      const auto inner = rules.value("properties", Json::object()).value(entry.key(), others);
      if (inner == false || !allows(inner, *entry)) return false;
    }
    return true;
  }

  bool obeys(const std::string& keyword, const Json& rule, const Json& value) const {
    const auto is_met = [&](const Json& rules) { return allows(rules, value); };
    const auto is_its_type = [&](const Json& type) {
      return type == value.type_name() || (type == "integer" && value.is_number_integer());
    };
    if (keyword == "$ref") return is_met(schema.at(Json::json_pointer(rule.get<std::string>().substr(1))));
    if (keyword == "allOf") return std::ranges::all_of(rule, is_met);
    if (keyword == "anyOf") return std::ranges::any_of(rule, is_met);
    if (keyword == "not") return !is_met(rule);
    if (keyword == "type") return std::ranges::any_of(rule, is_its_type);
    if (keyword == "enum") return std::ranges::count(rule, value) > 0;
    if (keyword == "pattern") return !value.is_string() || matches_pattern(rule, value);
    if (keyword == "items")
      return !value.is_array() ||
             std::ranges::all_of(value, [&](const Json& item) { return allows(rule, item); });
    if (keyword == "required")
      return !value.is_object() || std::ranges::all_of(rule, [&](const Json& key) {
        return value.contains(key.get<std::string>());
      });
    return is_within(keyword, rule, value);
  }

  static bool is_within(const std::string& keyword, const Json& limit, const Json& value) {
    if (keyword == "minimum") return !value.is_number() || value >= limit;
    if (keyword == "maximum") return !value.is_number() || value <= limit;
    if (keyword == "minItems") return !value.is_array() || value.size() >= limit;
    if (keyword == "maxItems") return !value.is_array() || value.size() <= limit;
    if (keyword == "minLength") return !value.is_string() || value.get<std::string>().size() >= limit;
    if (keyword == "maxLength") return !value.is_string() || value.get<std::string>().size() <= limit;
    EXPECT_THAT(keyword, ::testing::AnyOf("$schema", "title", "description", "default", "examples",
                                          "definitions", "properties", "additionalProperties"));
    return true;
  }
};

TEST_F(Schema, DescribesExactlyTheLoadersKeys) {
  for (const auto& [place, keys] : sections) {
    std::vector<std::string> names;
    for (const auto& key : keys.items()) {
      names.push_back(key.key());
      EXPECT_TRUE(key.value().contains("description")) << key.key();
    }
    const auto& known =
        place == "/displays/0" ? display_key_names() : section_keys(place.empty() ? "" : place.substr(1));
    EXPECT_THAT(names, ::testing::UnorderedElementsAreArray(known));
    expect_both_say(false, place + "/unknown", 1);
  }
}

TEST_F(Schema, ItsDefaultsChangeNothing) {
  const auto plain = load(least_with("/http", nullptr).dump());
  int defaults = 0;
  for (const auto& [place, keys] : sections) {
    for (const auto& key : keys.items()) {
      if (!key.value().contains("default")) continue;
      SCOPED_TRACE(key.key());
      ++defaults;
      expect_both_say(true, place + '/' + key.key(), key.value().at("default"));
      const auto config = load(least_with(place + '/' + key.key(), key.value().at("default")).dump());
      EXPECT_EQ(config.topics, plain.topics);
      EXPECT_EQ(config.broker.qos, plain.broker.qos);
      EXPECT_EQ(config.broker.version, plain.broker.version);
      EXPECT_EQ(config.snapshots, plain.snapshots);
      EXPECT_EQ(config.home_assistant, plain.home_assistant);
      EXPECT_EQ(config.home_assistant_prefix, plain.home_assistant_prefix);
      EXPECT_EQ(config.history, plain.history);
      EXPECT_FALSE(config.is_managed());
      EXPECT_EQ(config.displays, plain.displays);
    }
  }
  EXPECT_EQ(defaults, 21);
}

TEST_F(Schema, OffersTheLoadersModelsRatesAndLimit) {
  const auto& display = sections.at("/displays/0");
  EXPECT_THAT(display.at("model").at("examples").get<std::vector<std::string>>(),
              ::testing::UnorderedElementsAreArray(protocol::model_names()));
  EXPECT_THAT(display.at("baud").at("anyOf").at(0).at("enum").get<std::vector<int>>(),
              ::testing::UnorderedElementsAreArray(protocol::baud_rates));
  EXPECT_EQ(schema.at("properties").at("displays").at("maxItems").get<std::size_t>(), most_displays);
}

TEST_F(Schema, TakesAndRefusesWhatTheLoaderDoes) {
  ::setenv("PLANAR_TEST_ONE", "1", 1);
  write("file", "text");
  write("own.json", small_profile);
  write("a.csv", "id,address");
  // For each key: values that are good, then values that are bad.
  const auto samples = Json::parse(R"({
    "/name": [["a_B-1", 7, "${PLANAR_TEST_ONE}"], ["", "a b", ["a"]]],
    "/mqtt": [[], [{}, null, "mqtt://a"]],
    "/mqtt/url": [["mqtt://a", "ws://a/b", ["wss://a", "mqtts://b:1"]], ["a", "tcp://a", "mqtt://", [], [1]]],
    "/mqtt/username": [["a", 1], [[]]],
    "/mqtt/password": [["a", 1], [{}]],
    "/mqtt/password_file": [["file"], [[]]],
    "/mqtt/client_id": [["a"], [[]]],
    "/mqtt/ca_file": [["file"], [[]]],
    "/mqtt/cert_file": [["file"], [[]]],
    "/mqtt/key_file": [[], [[]]],
    "/mqtt/base_topic": [["a", "a/b$"], ["", "$a", "a/", "/a", "a//b", "a/+", "#"]],
    "/mqtt/qos": [[0, 1, 2, "${PLANAR_TEST_ONE}", "${PLANAR_TEST_UNSET:-1}"], [-1, 3, 0.5, "high"]],
    "/mqtt/version": [["auto", 5, "5", "3.1.1"], [3, 3.1, "v5"]],
    "/homeassistant": [[null, {}], [true]],
    "/homeassistant/enabled": [[true, false, "yes", "no", "on", "off", 0, 1, "${PLANAR_TEST_ONE}"], [2, "maybe"]],
    "/homeassistant/prefix": [["a/b"], ["a/#"]],
    "/homeassistant/entities": [["all", "everyday", "CON", [], ["CON", "Sharpness"]], [true, {}, [["CON"]]]],
    "/mqtt/snapshot": [[true, "off"], [2]],
    "/groups": [[null, {}], [["g"], "g"]],
    "/groups/g": [[null, {}, {"name": "Wall", "area": 1}], ["Wall", {"members": []}, {"name": []}]],
    "/displays/0/entities": [["everyday", ["MON_ON"]], [1, {}]],
    "/http": [[null, {}], ["a:1"]],
    "/http/listen": [["0.0.0.0:9464", "[::]:1"], [9464, ":9464", "localhost"]],
    "/state_dir": [["state", "/var/a"], ["", []]],
    "/history": [[0, "30d", "12h"], [30, "a year"]],
    "/displays/0/expected_serial": [["A1", 7], [[]]],
    "/defaults": [[null, {"poll": "1s", "address": "a"}], [{"id": "a"}, {"expected_serial": "A1"}, {"poll": 1}, {"a": 1}, []]],
    "/web": [[null, {"listen": "[::1]:1"}], [{}, true]],
    "/web/listen": [["localhost:8080"], [8080, "localhost"]],
    "/web/password": [["a", 1], ["", []]],
    "/web/password_file": [["file"], [[]]],
    "/web/ingress": [[true], [2]],
    "/web/read_only": [[true], [2]],
    "/web/frame_ancestors": [["https://a", [], ["http://a:8123/", "https://192.0.2.1"]], ["a", "*", ["https://*.a"], ["https://a/b"], ["https://a; b"], [1]]],
    "/web/url": [["http://localhost", "https://127.0.0.1:8/a/"], ["localhost", "ftp://localhost", "http://localhost/#a"]],
    "/displays": [[null, [], "a.csv", {"file": "a.csv", "encoding": "GBK", "columns": {"id": "ID"}}],
                  [{"id": "a"}, {"encoding": "GBK"}, {"file": "a.csv", "columns": []}, ["a"], [{"address": "a"}]]],
    "/displays/0/id": [["007", 7], ["", "a/b"]],
    "/displays/0/address": [["a:1", "/dev/ttyS0"], ["", 1]],
    "/displays/0/name": [["Café", 1], [[]]],
    "/displays/0/area": [["Hall"], [{}]],
    "/displays/0/groups": [["g", [], ["g", 1]], ["g h", [["g"]], {}]],
    "/displays/0/model": [["EPX100", "ep6504k"], [1]],
    "/displays/0/profile": [["own.json"], [[]]],
    "/displays/0/baud": [[9600, 115200], [4800, "fast"]],
    "/displays/0/monitor_id": [[0, 255, "${PLANAR_TEST_ONE}"], [-1, 256, 1.5]],
    "/displays/0/input_names": [[{"HDMI1": "Player"}], ["a", {"HDMI1": []}]],
    "/displays/0/hold": [[{"VOL": 20, "KLC": true, "MIN": "HDMI1"}], [[], {"VOL": null}]],
    "/displays/0/poll": [["10ms", "1.5s", "2 m", "2min", "168h", "2d"], [0, 2, "2w", "s"]],
    "/displays/0/full_poll": [["1h"], [300]],
    "/displays/0/timeout": [["1m"], [1500]],
    "/displays/0/gap": [[0, "10s"], [1]],
    "/displays/0/timezone": [["Europe/Oslo"], [1]],
    "/displays/0/sync_clock": [[true], [2]],
    "/displays/0/allow_guarded": [[true], [2]],
    "/scenes": [[null, {"a": {"power": true, "input": ["DP1", "DP"], "VOL": 1}}], [[], {"a": []}, {"a": {"VOL": null}}, {"a": {"VOL": []}}]],
    "/schedules": [[null, {}], [[], {"a": {"for": "a"}}]],
    "/schedules/a/for": [["g", ["a", "g"]], [[], "a b"]],
    "/schedules/a/except": [["2027-01-01", ["2027-01-01..2027-01-02"]], [1, ["1.1.2027"]]],
    "/schedules/a/times": [[], [[], [{"at": "07:00"}], [{"scene": "s"}]]],
    "/schedules/a/times/0/at": [["7:00", "23:59:59"], [7, "24:00", "7am"]],
    "/schedules/a/times/0/days": [["mon-fri", ["sat", "sun"]], [1, []]],
    "/schedules/a/times/0/date": [["2027-01-01"], ["2027-01-01..2027-01-02"]],
    "/displays/0/baseline": [["s", ["s"], []], [{}, "a b"]],
    "/displays/0/trailing_cr": [[true], [2]]
  })");
  for (const auto& sample : samples.items()) {
    for (const auto& good : sample.value().at(0)) expect_both_say(true, sample.key(), good);
    for (const auto& bad : sample.value().at(1)) expect_both_say(false, sample.key(), bad);
  }
  for (const std::size_t over : {0U, 1U}) {
    expect_both_say(over == 0, "/name", repeated("a", 64 + over));
    expect_both_say(over == 0, "/mqtt/base_topic", repeated("a", 200 + over));
    expect_both_say(over == 0, "/displays/0/groups", std::vector<std::string>(100 + over, "g"));
  }
}

}  // namespace
}  // namespace planar::app
