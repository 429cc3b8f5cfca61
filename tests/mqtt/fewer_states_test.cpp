// What is on the broker for a display whose `states` leaves commands out.
#include "app/config/site_reader.hpp"
#include "app/files/yaml_document.hpp"
#include "tests/mqtt/conversation.hpp"

namespace planar::testing {
namespace {

using ::testing::IsSupersetOf;

const Ids everyday_codes{"BLC", "BRI", "GVE", "MAC", "MIN", "MNA", "MUT", "POW", "SCM", "SER", "VOL"};

struct EverydayRun : Conversation {
  EverydayRun() {
    adjust = [this](driver::Settings& display) {
      display.states = states;
      display.baseline = baseline;
    };
  }
  void start_and_settle() {
    start({"tv"});
    run_for(30s);
  }
  void reload_and_settle() {
    reload({"tv"});
    run_for(30s);
  }
  Ids retained_codes() const {
    constexpr std::string_view before = "planar/tv/state/";
    Ids codes;
    for (const auto& [topic, payload] : topics_of(broker.store, "tv")) {
      if (topic.starts_with(before) && !topic.ends_with("OVERRIDE"))
        codes.push_back(topic.substr(before.size()));
    }
    return codes;
  }
  std::ptrdiff_t clearings() const {
    return std::ranges::count_if(broker.history, [](const auto& entry) {
      return entry.first.starts_with("planar/tv/") && std::ranges::count(entry.second, "") > 0;
    });
  }
  bool has_entity(const std::string& key) const {
    return stored_json(document_topic("tv"))["components"].contains(key);
  }

  protocol::CommandChoice states{.is_all = false};
  Ids baseline;
};

class FewerStates : public ::testing::Test, public EverydayRun {};

TEST_F(FewerStates, AreTheEverydayOnesAndTheIdentity) {
  start_and_settle();
  EXPECT_EQ(retained_codes(), everyday_codes);
  EXPECT_EQ(stored_json("planar/tv/info")["states"], everyday_codes);
  EXPECT_EQ(clearings(), 0);
}

TEST_F(FewerStates, LeaveNoTraceInTheInfoOfADisplayThatHasAll) {
  states = {};
  start_and_settle();
  EXPECT_FALSE(stored_json("planar/tv/info").contains("states"));
}

TEST_F(FewerStates, TakeInAListAHoldAndTheClock) {
  adjust = [](driver::Settings& display) {
    display.states = {.is_all = false, .added = {"CONTRAST", "MON_ON"}};
    display.hold = {{"KLC", "ON"}};
    display.sync_clock = true;
  };
  start_and_settle();
  EXPECT_THAT(retained_codes(), AllOf(IsSupersetOf({"CON", "MON_ON", "KLC", "CLOCK", "CLOCK_DRIFT"}),
                                      SizeIs(everyday_codes.size() + 5)));
}

TEST_F(FewerStates, LetAnyOtherCommandWorkWithAStateThatIsNotRetained) {
  start_and_settle();
  broker.publish({"planar/tv/set/CON", "61"});
  broker.publish({"planar/tv/set/MON_ON", "07:30"});
  run_for(5s);
  EXPECT_THAT(broker.history["planar/tv/state/CON"], ElementsAre("61"));
  EXPECT_THAT(broker.history["planar/tv/state/MON_ON"], ElementsAre("07:30"));
  broker.publish({"planar/tv/get", ""});
  run_for(5s);
  EXPECT_THAT(results("tv"), ElementsAre("ok", "ok", "ok"));
  EXPECT_THAT(broker.history["planar/tv/state/CON"], ElementsAre("61", "61"));

  gateway->client.drop();
  run_for(30s);
  EXPECT_EQ(retained_codes(), everyday_codes);
  EXPECT_THAT(broker.history["planar/tv/state/CON"], SizeIs(2));
}

TEST_F(FewerStates, StillHaveEveryWriteOnRecordWithWhatItReplaced) {
  start_and_settle();
  for (const int at_the_display : {40, 20}) {
    site("tv").panel().set("CON", static_cast<std::uint8_t>(at_the_display), rig.now);
    broker.publish({"planar/tv/set/CON", "61"});
    run_for(5s);
  }
  EXPECT_THAT(broker.history["planar/tv/event"],
              ElementsAre(HasSubstr(R"("from":40,"to":61)"), HasSubstr(R"("from":20,"to":61)")));
}

TEST_F(FewerStates, AreAllThatASnapshotHasOrThatADailyReadPublishes) {
  settings.snapshots = true;
  rig.environment.storage = driver::Storage::working;
  start_and_settle();
  const auto before = broker.order.size();
  run_for(1h);
  EXPECT_EQ(rig.state("CON"), "50");
  EXPECT_EQ(broker.order.size(), before);
  broker.publish({"planar/tv/set/VOL", "1"});
  run_for(1s);
  EXPECT_THAT(stored_json("planar/tv/snapshot")["values"], SizeIs(everyday_codes.size()));
}

TEST_F(FewerStates, ClearWhatAnEarlierRunRetainedAndOnlyOnce) {
  broker.store = left_by_a_run_with({"tv"});
  start_and_settle();
  EXPECT_EQ(retained_codes(), everyday_codes);
  EXPECT_THAT(topics_of(broker.store, "tv"), SizeIs(everyday_codes.size() + 4));
  stop();

  EverydayRun next;
  next.broker.store = broker.store;
  next.start_and_settle();
  EXPECT_EQ(next.clearings(), 0);
}

TEST_F(FewerStates, AreClearedByTheNextRunIfThisOneStopsFirst) {
  broker.store = left_by_a_run_with({"tv"});
  start({"tv"});
  ASSERT_TRUE(run_until([&] { return !broker.history["planar/tv/info"].empty(); }));
  stop();
  ASSERT_EQ(stored("planar/tv/state/CON"), "50");

  EverydayRun next;
  next.broker.store = broker.store;
  next.start_and_settle();
  EXPECT_EQ(next.retained_codes(), everyday_codes);
}

TEST_F(FewerStates, AreClearedForADisplayThatIsOffAndAcrossALostConnection) {
  broker.store = left_by_a_run_with({"tv"});
  install_asleep("tv");
  start({"tv"});
  ASSERT_TRUE(run_until([&] { return clearings() > 0; }));
  gateway->client.drop();
  run_for(30s);
  EXPECT_EQ(retained_codes(), everyday_codes);
}

TEST_F(FewerStates, ClearNothingWhileAnotherGatewayListsTheDisplay) {
  broker.store = left_by_a_run_with({"tv"});
  start_annex({"tv"});
  start_and_settle();
  EXPECT_EQ(stored("planar/tv/state/CON"), "50");
}

TEST_F(FewerStates, FollowAReloadBothWays) {
  states = {};
  start_and_settle();
  const auto all = retained_codes();
  states = {.is_all = false, .added = {"CON"}};
  reload_and_settle();
  EXPECT_THAT(retained_codes(), AllOf(Contains("CON"), SizeIs(everyday_codes.size() + 1)));

  broker.history.clear();
  states.added.clear();
  reload_and_settle();
  EXPECT_EQ(retained_codes(), everyday_codes);
  EXPECT_EQ(clearings(), 1);

  states = {};
  reload_and_settle();
  EXPECT_EQ(retained_codes(), all);
}

TEST_F(FewerStates, GrowAndShrinkWithTheBaseline) {
  agenda = app::read_site({*app::parse_yaml("scenes: {standard: {CON: 55}}", "site.yaml")}, {}).agenda;
  start_and_settle();
  baseline = {"standard"};
  reload_and_settle();
  EXPECT_EQ(stored("planar/tv/state/CON"), "50");
  EXPECT_EQ(stored_json("planar/tv/info")["states"].size(), everyday_codes.size() + 1);
  baseline.clear();
  reload_and_settle();
  EXPECT_EQ(retained_codes(), everyday_codes);
  EXPECT_EQ(stored_json("planar/tv/info")["states"], everyday_codes);
  EXPECT_EQ(site("tv").connections, 1);
}

TEST_F(FewerStates, CutTheEntitiesToFit) {
  states.added = {"CON", "SHA"};
  start_and_settle();
  EXPECT_TRUE(has_entity("vol") && has_entity("con") && has_entity("sha"));
  EXPECT_FALSE(has_entity("hue"));

  entities.usual = {.is_all = false, .added = {"CON", "HUE", "ADJ"}};
  reload_and_settle();
  EXPECT_TRUE(has_entity("con") && has_entity("adj"));
  EXPECT_FALSE(has_entity("hue") || has_entity("sha"));
}

class SlowBroker : public ::testing::Test, public EverydayRun {
 protected:
  SlowBroker() {
    for (int number = 0; number < 40; ++number) ids.push_back(fmt::format("d{}", number));
  }
  // It discards what passes 100 retained messages a second.
  void limit_rate() {
    broker.habits.fate_of = [this, second = long_ago, count = 0](const mqtt::Message& message, int) mutable {
      if (rig.now - second >= 1s) std::tie(second, count) = std::pair{rig.now, 0};
      return message.retained && ++count > 100 ? Status::dropped : Status::taken;
    };
  }
  bool is_reported() { return std::ranges::count(problems(), "broker_slow") > 0; }

  Ids ids;
};

TEST_F(SlowBroker, IsAProblemThatNamesStatesUntilThoseAreFewer) {
  limit_rate();
  states = {};
  start(ids);
  ASSERT_TRUE(run_until([&] { return is_reported(); }, 2min));
  EXPECT_THAT(hub().problems().list().front().message, HasSubstr("`states: everyday`"));
  states.is_all = false;
  reload(ids);
  EXPECT_TRUE(run_until([&] { return !is_reported(); }));
}

TEST_F(SlowBroker, IsNoProblemForASiteThatItTakesInSeconds) {
  limit_rate();
  start(ids);
  EXPECT_FALSE(run_until([&] { return is_reported(); }, 2min));
}

TEST_F(SlowBroker, IsAProblemAlsoWhereItLosesNothing) {
  broker.habits.time_for_a_byte = 150us;
  states = {};
  start(ids);
  EXPECT_TRUE(run_until([&] { return is_reported(); }, 3min));
}

}  // namespace
}  // namespace planar::testing
