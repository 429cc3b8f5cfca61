#include "app/config/site_reader.hpp"
#include "app/files/yaml_document.hpp"
#include "tests/mqtt/conversation.hpp"

namespace planar::testing {
namespace {

driver::AgendaPtr agenda_in(const std::string& yaml) {
  return app::read_site({*app::parse_yaml(yaml, "site.yaml")}, {}).agenda;
}

class TheProgramme : public ::testing::Test, public Conversation {
 protected:
  TheProgramme() {
    groups = {{"all", "All"}};
    plan(scenes + "schedules: {hours: {for: a, times: [{at: '07:00', scene: day}]}}");
  }

  void plan(const std::string& yaml) { agenda = agenda_in(yaml); }
  std::string states_of(const std::string& id) const {
    return fmt::format("{}|{}|{}", stored("planar/" + id + "/state/OVERRIDE"),
                       stored("planar/" + id + "/state/SCHEDULE"), stored("planar/" + id + "/next"));
  }
  Ids added_entities(const std::string& id) const {
    Ids keys;
    const auto document = stored_json(document_topic(id));
    for (const auto& component : document["components"].items()) {
      const auto& key = component.key();
      if (key.starts_with("scene_") || key == "override" || key == "schedule" || key == "next_change")
        keys.push_back(key);
    }
    return keys;
  }

  const std::string scenes = "scenes: {day: {BRI: 9}, all-hands: {VOL: 40}}\n";
  const std::string seven = R"({"time":"2026-01-01T07:00:00.000Z","schedule":"hours","scene":"day"})";
};

TEST_F(TheProgramme, IsPublishedForDisplaysAndListedGroups) {
  start({"a", "b"});
  run_for(10s);
  EXPECT_EQ(states_of("a"), "INACTIVE|ON|" + seven);
  EXPECT_EQ(states_of("b"), "INACTIVE||");
  EXPECT_EQ(states_of("all"), "INACTIVE|ON|" + seven);
  EXPECT_THAT(added_entities("b"), ElementsAre("override", "scene_all-hands", "scene_day"));
  for (const auto* id : {"a", "all"})
    EXPECT_THAT(added_entities(id),
                ElementsAre("next_change", "override", "scene_all-hands", "scene_day", "schedule"));

  broker.publish({"planar/a/set/override", "all-hands"});
  broker.publish({"planar/all/set/schedule", "off"});
  run_for(1s);
  EXPECT_EQ(states_of("a"), "all-hands|OFF|" + seven);
  EXPECT_EQ(states_of("all"), "None|OFF|" + seven);
  EXPECT_THAT(broker.history["planar/b/result"].back(), HasSubstr(R"("skipped":["SCHEDULE"])"));

  const auto before = broker.history["planar/a/state/OVERRIDE"].size();
  broker.publish({"planar/a/get/OVERRIDE", ""});
  run_for(1s);
  EXPECT_EQ(broker.history["planar/a/state/OVERRIDE"].size(), before + 1);
}

TEST_F(TheProgramme, IsClearedWhereItNoLongerAppliesAfterAReload) {
  start({"a", "b"});
  run_for(10s);
  plan("scenes: {day: {BRI: 9}}");
  reload({"a"});
  run_for(30s);
  EXPECT_EQ(states_of("a") + states_of("all"), "INACTIVE||INACTIVE||");
  EXPECT_THAT(added_entities("a"), ElementsAre("override", "scene_day"));
  EXPECT_THAT(topics_of(broker.store, "b"), IsEmpty());
  plan("{}");
  reload({"a"});
  run_for(30s);
  EXPECT_EQ(states_of("a") + states_of("all"), "||||");
  EXPECT_THAT(added_entities("all"), IsEmpty());
}

TEST(AProgrammeOfTheLastRun, IsClearedOnceThereAreNoScenes) {
  Store left;
  {
    Conversation earlier;
    earlier.agenda =
        agenda_in("scenes: {day: {BRI: 9}}\nschedules: {h: {for: all, times: [{at: '07:00', scene: day}]}}");
    earlier.start({"a", "b"});
    earlier.run_for(10s);
    earlier.stop();
    left = earlier.broker.store;
  }
  ASSERT_TRUE(topics_of(left, "b").contains("planar/b/next"));
  Conversation later;
  later.broker.store = left;
  later.start({"a"});
  later.run_for(1min);
  EXPECT_EQ(later.stored("planar/a/state/OVERRIDE") + later.stored("planar/a/state/SCHEDULE") +
                later.stored("planar/a/next"),
            "");
  EXPECT_THAT(topics_of(later.broker.store, "b"), IsEmpty());
  EXPECT_FALSE(later.stored_json("planar/gateway/main/info").contains("scenes"));
}

TEST_F(TheProgramme, IsNotPublishedBeforeTheStoreHasBeenAsked) {
  gateway.emplace(broker, timers, settings, rig.fleet, rig.environment);
  gateway->core.automation().await_recall([](Duration) {});
  reload({"a"});
  run_for(3s);
  gateway->core.automation().recall({{"a", R"({"override":{"scene":"day"}})"}});
  run_for(1s);
  EXPECT_THAT(broker.history["planar/a/state/OVERRIDE"], ElementsAre("day"));
}

}  // namespace
}  // namespace planar::testing
