#include "app/points/point_list.hpp"
#include "protocol/profile/catalog.hpp"
#include "protocol/profile/intent.hpp"
#include "tests/app/site.hpp"

namespace planar::app {
namespace {

using protocol::Json;

class Points : public Site {
 protected:
  // By `id/point`.
  Json points_in(const std::string& yaml) const {
    Json points;
    each_point(
        load(yaml), [](const driver::Settings&) { return nullptr; },
        [&](const Json& point) {
          points[point["id"].get<std::string>() + '/' + point["point"].get<std::string>()] = point;
        });
    return points;
  }
};

TEST_F(Points, HaveTheirTopicsRangesAndNumbers) {
  auto points = points_in(R"(
mqtt: {url: mqtt://localhost, base_topic: av, numeric: true}
displays: [{id: a, name: Lobby, address: a, model: EP6504K}])");
  EXPECT_EQ(points["a/MIN"], Json::parse(R"({"id": "a", "display": "Lobby", "point": "MIN", "name": "Input",
    "type": "choice", "read": "av/a/state/MIN", "read_number": "av/a/numeric/MIN", "write": "av/a/set/MIN",
    "min": null, "max": null, "unit": null,
    "values": {"VGA": 0, "DVI": 1, "HDMI1": 9, "HDMI2": 10, "DP": 13, "OPS": 14}, "form": null})"));
  EXPECT_EQ(points["a/VOL"]["max"], 100);
  EXPECT_EQ(points["a/status"]["values"].dump(),
            R"({"offline":0,"asleep":1,"standby":2,"warming":3,"on":4})");
  EXPECT_EQ(points["a/MON_ON"]["form"], "00:00 to 23:59");
  EXPECT_EQ(points["gateway/availability"]["read"], "av/gateway/main/availability");
}

TEST_F(Points, OfAnUnknownModelMeanTheSameOnEveryModel) {
  const auto points = points_in(any_broker + "displays: [{id: a, address: a}]");
  EXPECT_EQ(points["a/MIN"]["values"].dump(), R"({"VGA":0,"HDMI1":9,"HDMI2":10,"OPS":14})");
  EXPECT_TRUE(points["a/MIN"]["read_number"].is_null());
  for (const auto& point : points) {
    if (point["write"].is_null()) continue;
    for (const auto& model : protocol::models()) {
      const auto* command = model.profile->find(point["point"].get<std::string>());
      ASSERT_NE(command, nullptr) << point;
      for (const auto& [label, number] : point["values"].items()) {
        const auto bytes = [&](const std::string& text) {
          return std::get<protocol::Bytes>(protocol::parse_intent(*command, text).value());
        };
        EXPECT_EQ(bytes(number.is_null() ? label : number.dump()), bytes(label)) << point;
      }
    }
  }
}

TEST_F(Points, FollowStatesHoldsGuardsScenesAndGroups) {
  auto points = points_in(any_broker + R"(
defaults: {model: EP6524K, groups: hall}
scenes: {day: {SHA: 5}}
schedules: {hours: {for: a, times: [{at: '07:00', scene: day}]}}
groups: {hall: }
displays:
  - {id: a, address: a, states: [CON, NWE, ADJ], hold: {KLC: ON}}
  - {id: b, address: b, states: everyday, baseline: day})");
  for (const auto* each : {"a/CON", "a/ADJ", "a/SCHEDULE", "b/SHA", "b/SCENE", "hall/MIN", "hall/OVERRIDE"})
    EXPECT_TRUE(points.at(each)["write"].is_string()) << each;
  for (const auto* each : {"a/KLC", "a/NWE", "a/SER", "hall/availability"})
    EXPECT_TRUE(points.at(each)["write"].is_null()) << each;
  for (const auto* each : {"a/SHA", "b/CON", "b/ADJ", "b/SCHEDULE", "hall/CON", "hall/status"})
    EXPECT_FALSE(points.contains(each)) << each;
}

}  // namespace
}  // namespace planar::app
