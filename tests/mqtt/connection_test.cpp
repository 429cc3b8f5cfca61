// A broker that is away, hung or slow, or that has another client with our client id.
#include "mqtt/client/paho/inbox.hpp"
#include "tests/mqtt/conversation.hpp"

namespace planar::testing {
namespace {

class Connecting : public ::testing::Test, public Conversation {};

TEST_F(Connecting, AnAbsentBrokerIsOwedOnlyTheNewestValueOfEachTopic) {
  broker.habits.is_up = false;
  start({"tv"});
  for (std::uint8_t volume = 0; volume <= 100; ++volume) {
    site("tv").panel().set("VOL", volume, rig.now);
    run_for(3s);
  }
  broker.habits.is_up = true;
  run_for(10s);
  EXPECT_THAT(broker.history["planar/tv/state/VOL"], ElementsAre("100"));
  EXPECT_THAT(broker.history["planar/tv/event"], SizeIs(100));
  std::erase_if(broker.order, [](const std::string& topic) {
    return !topic.starts_with("planar/tv/") || topic.ends_with("/event");
  });
  EXPECT_EQ(broker.order.size(), std::set(broker.order.begin(), broker.order.end()).size());
  EXPECT_THAT(std::span(broker.order).last(2), ElementsAre("planar/tv/availability", "planar/tv/status"))
      << "these come after the states that they vouch for";
  EXPECT_EQ(rig.log.count("Connection refused"), 1);
}

TEST_F(Connecting, AnAbsentBrokerIsKeptOnlySoManyResults) {
  broker.habits.is_up = false;
  start({});
  const auto send_megabytes = [&](int count) {
    for (int i = 0; i < count; ++i)
      hub().connection().send({"planar/tv/result", std::string(1'000'000, 'x')});
  };
  send_megabytes(30);
  EXPECT_THAT(rig.log.lines, IsEmpty());
  send_megabytes(30);
  EXPECT_THAT(rig.log.lines, ElementsAre(HasSubstr("results are being dropped")));
  EXPECT_THAT(problems(), ElementsAre("overloaded"));
  run_for(2min);
  EXPECT_THAT(problems(), IsEmpty());
}

TEST_F(Connecting, AHungBrokerIsLeftWithinNineSeconds) {
  start({"tv"});
  run_for(10s);
  broker.habits.is_hung = true;
  run_for(7s);
  EXPECT_TRUE(hub().connection().is_connected());
  run_for(2s);
  EXPECT_EQ(rig.log.count("it stopped answering"), 1);
}

TEST_F(Connecting, AStallIsLoggedAndMadeUpForButNotEachTime) {
  start({"tv"});
  run_for(1min);
  const auto stall = [&] {
    broker.habits.reads_nothing_until = rig.now + 5s;
    run_for(1min);
  };
  for (int i = 0; i < 3; ++i) stall();
  EXPECT_EQ(rig.log.count("took seconds to answer"), 1);
  EXPECT_THAT(broker.history["planar/tv/state/BRI"], SizeIs(3));

  run_for(10min);
  stall();
  EXPECT_EQ(rig.log.count("took seconds to answer"), 2);
  EXPECT_THAT(broker.history["planar/tv/state/BRI"], SizeIs(4));
  EXPECT_THAT(gateway->client.attempts, SizeIs(1));
}

TEST_F(Connecting, ASlowLinkIsNeitherHungNorStalled) {
  broker.habits.time_for_a_byte = Duration{1s} / 6000;
  start({"a", "b", "c"});
  run_for(5min);
  EXPECT_THAT(gateway->client.attempts, SizeIs(1));
  EXPECT_THAT(broker.history[document_topic("c")], SizeIs(1));
  EXPECT_THAT(broker.history["planar/c/state/BRI"], SizeIs(1));
  EXPECT_EQ(rig.log.count("took seconds to answer"), 0);
}

TEST_F(Connecting, ATransportThatSleepsOnAMessageIsNudgedUntilItWakes) {
  start({"tv"});
  run_for(20s);
  gateway->client.is_stuck = true;
  gateway->client.nudges_to_ignore = 2;
  hub().connection().send({"planar/tv/result", "{}"});
  run_for(20ms);
  EXPECT_FALSE(gateway->client.is_stuck);
}

TEST_F(Connecting, AGatewayAtRestSendsNothing) {
  start({"tv"});
  run_for(20s);
  const auto packets = gateway->client.packets;
  run_for(50s);
  EXPECT_EQ(gateway->client.packets, packets);
}

TEST_F(Connecting, AQosThatTheBrokerLacksIsLoweredAndNamed) {
  broker.habits = {.is_v5 = false, .highest_qos = 0};
  settings.broker.qos = 2;
  start({"tv"});
  run_for(10s);
  EXPECT_THAT(gateway->client.attempts, SizeIs(1));
  EXPECT_THAT(problems(), ElementsAre("qos_unsupported"));
  EXPECT_NE(stored(document_topic("tv")), "");
}

TEST_F(Connecting, AClientIdThatIsFoughtOverIsNamedAndTriedLessOften) {
  settings.broker.client_id = "planar";
  start({"tv"});
  // It takes many rounds, because a drop that comes while a packet is on trial is blamed on the packet and
  // not on the client id.
  for (int round = 0; round < 30; ++round) {
    ASSERT_TRUE(run_until([&] { return hub().is_ready(); }));
    run_for(1s);
    gateway->client.drop();
    run_for(10ms);
  }
  const auto& attempts = gateway->client.attempts;
  EXPECT_GE(attempts.back() - attempts.at(attempts.size() - 2), 30s);
  EXPECT_THAT(problems(), ElementsAre("client_id_shared"));
  EXPECT_EQ(rig.log.count(R"(the client id "planar")"), 1);
  run_for(2min);
  EXPECT_THAT(problems(), IsEmpty());
}

TEST_F(Connecting, ABrokerThatRestartsOftenIsNotBlamedOnTheClientId) {
  settings.broker.client_id = "planar";
  start({"tv"});
  for (int round = 0; round < 10; ++round) {
    ASSERT_TRUE(run_until([&] { return hub().connection().is_connected(); }));
    run_for(round * 1ms);
    broker.habits.is_up = false;
    gateway->client.drop();
    run_for(5s);
    broker.habits.is_up = true;
  }
  run_for(10s);
  EXPECT_THAT(problems(), IsEmpty());
  EXPECT_NE(stored(document_topic("tv")), "");
}

TEST(Inbox, KnowsSinceWhenEachMessageHasWaited) {
  using mqtt::Inbox;
  Inbox inbox([] {});
  const Time first = Time{} + 1h;
  inbox.push(mqtt::Message{"planar/tv/set"}, first);
  inbox.push(Inbox::Room{}, first + 1s);
  EXPECT_EQ(inbox.unread_since(), first);
  inbox.pop();
  EXPECT_EQ(std::get<mqtt::Message>(inbox.pop().value()).arrived, first);
  EXPECT_EQ(inbox.unread_since(), never);
}

TEST(Inbox, ShedsPayloadsAndThenMessagesButNoAnswer) {
  using mqtt::Inbox;
  Inbox inbox([] {});
  for (int i = 0; i < 200'000; ++i) inbox.push(mqtt::Message{"planar/tv/set", std::string(1000, 'x')});
  inbox.push(Inbox::Answer{7, {}});

  std::size_t whole = 0;
  std::size_t shed = 0;
  std::size_t notices = 0;
  std::optional<Inbox::Event> last;
  while (auto event = inbox.pop()) {
    if (const auto* remains = std::get_if<Inbox::Shed>(&*event))
      ++(remains->message.topic.empty() ? notices : shed);
    whole += std::holds_alternative<mqtt::Message>(*event) ? 1 : 0;
    last = std::move(event);
  }
  EXPECT_THAT(whole * 1000,
              AllOf(::testing::Gt(Inbox::bytes_to_shed / 2), ::testing::Lt(Inbox::bytes_to_shed)));
  EXPECT_THAT(shed, AllOf(::testing::Gt(10'000U), ::testing::Lt(100'000U)));
  EXPECT_EQ(notices, 1U);
  EXPECT_TRUE(std::holds_alternative<Inbox::Answer>(*last));
}

}  // namespace
}  // namespace planar::testing
