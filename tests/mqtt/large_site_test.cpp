#include "tests/mqtt/conversation.hpp"

namespace planar::testing {
namespace {

constexpr std::size_t count = 100;

Ids many_ids() {
  Ids ids;
  for (std::size_t i = 0; i < count; ++i) ids.push_back(fmt::format("d{}", i));
  return ids;
}

class LargeSite : public ::testing::Test, public Conversation {
 protected:
  LargeSite() {
    rig.environment.read_permits.most_at_once = 10;
    adjust = [](driver::Settings&) {};
    entities.usual.is_all = false;
  }

  // The places in the order of publication at which each topic with this ending first appears.
  std::vector<std::size_t> places_of(std::string_view ending) const {
    std::vector<std::size_t> places;
    std::set<std::string> seen;
    for (std::size_t i = 0; i < broker.order.size(); ++i) {
      const auto& topic = broker.order[i];
      if (topic.ends_with(ending) && topic.find("gateway") == std::string::npos && seen.insert(topic).second)
        places.push_back(i);
    }
    return places;
  }

  void run_until_all_is_published() {
    for (int i = 0; i < 60 && places_of("/FD4").size() < count; ++i) run_for(1s);
    run_for(3s);
    ASSERT_THAT(places_of("/FD4"), SizeIs(count));
    for (const auto& id : many_ids())
      ASSERT_THAT(stored(document_topic(id)), HasSubstr("serial_number")) << id;
  }

  void limit_subscriptions(Status beyond) {
    broker.habits.fate_of_subscription = [this, beyond](const std::string&) {
      return gateway->client.subscriptions() < 50 ? Status::taken : beyond;
    };
  }
};

TEST_F(LargeSite, AnnouncesEachDisplayOnceAndWithItsWholeIdentity) {
  start(many_ids());
  run_until_all_is_published();
  for (const auto& id : many_ids()) {
    EXPECT_THAT(broker.history[document_topic(id)], SizeIs(1)) << id;
    EXPECT_THAT(broker.history["planar/" + id + "/info"], Each(HasSubstr("mac"))) << id;
  }
}

TEST_F(LargeSite, GivesANewBrokerPowerThenVolumeThenTheRest) {
  start(many_ids());
  run_until_all_is_published();
  broker.habits.time_for_a_byte = 1us;
  broker.store.clear();
  gateway->client.drop();
  broker.order.clear();
  run_until_all_is_published();
  EXPECT_LT(places_of("/POW").back(), places_of("/VOL").front());
  EXPECT_LT(places_of("/status").back(), places_of("/VOL").front());
  EXPECT_LT(places_of("/VOL").back(), places_of("/BRI").front());
  EXPECT_LT(places_of("/config").back(), places_of("/BRI").back());
}

TEST_F(LargeSite, PublishesPowerWhileTheOldInfosAreStillBeingRead) {
  broker.habits.replay_delay = [](const std::string&) { return 900ms; };
  start(many_ids());
  run_for(2500ms);
  EXPECT_THAT(places_of("/POW"), SizeIs(count));
  EXPECT_LT(places_of("/VOL").size(), count);
}

TEST_F(LargeSite, ReadsManyTopicsAtOnceWhereTheBrokerAllowsIt) {
  start(many_ids());
  run_until_all_is_published();
  EXPECT_GT(gateway->client.most_subscriptions, 50U);
}

TEST_F(LargeSite, ReadsFewAtOnceWhereTheBrokerRefusesMore) {
  limit_subscriptions(Status::refused);
  start(many_ids());
  run_until_all_is_published();
  EXPECT_EQ(gateway->client.most_subscriptions, 50U);
  EXPECT_THAT(problems(), IsEmpty());
  EXPECT_EQ(rig.log.count("refuse"), 0);
}

TEST_F(LargeSite, ReadsFewAtOnceWhereTheBrokerHangsUpOnMore) {
  limit_subscriptions(Status::hung_up_on);
  start(many_ids());
  run_until_all_is_published();
  EXPECT_THAT(gateway->client.attempts, SizeIs(2));
  EXPECT_THAT(problems(), IsEmpty());
}

}  // namespace
}  // namespace planar::testing
