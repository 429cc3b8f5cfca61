#include "mqtt/api/topics.hpp"

#include <gmock/gmock.h>

#include "mqtt/client/broker_settings.hpp"

namespace planar::mqtt {
namespace {

TEST(TopicNames, IdsAreShortAndPlain) {
  for (const auto& id : std::vector<std::string>{"a", "Lobby_2-b", "007", std::string(64, 'x')})
    EXPECT_TRUE(is_valid_id(id)) << id;
  for (const auto& id : std::vector<std::string>{"", "a b", "a/b", "+", "#", "é", std::string(65, 'x')})
    EXPECT_FALSE(is_valid_id(id)) << id;
}

TEST(TopicNames, GoByWholeLevels) {
  EXPECT_TRUE(is_within("planar", "planar"));
  EXPECT_TRUE(is_within("planar/a", "planar"));
  EXPECT_FALSE(is_within("planarian/a", "planar"));
  EXPECT_TRUE(matches("planar/+/info", "planar/a/info"));
  EXPECT_FALSE(matches("planar/+/info", "planar/gateway/a/info"));
  EXPECT_FALSE(matches("planar/+/info", "planar/a"));
  const Topics topics{.base = "site/av"};
  EXPECT_THAT(topics.levels("site/av/lobby/set/BRI"), ::testing::ElementsAre("lobby", "set", "BRI"));
  EXPECT_THAT(topics.levels("site/avx/lobby/set"), ::testing::IsEmpty());
}

TEST(BrokerUrl, HasEachSchemesPortAndHidesItsCredentials) {
  EXPECT_EQ(parse_broker_url("mqtt://broker/")->text(), "mqtt://broker:1883");
  EXPECT_EQ(parse_broker_url(" MQTTS://broker ")->text(), "mqtts://broker:8883");
  EXPECT_EQ(parse_broker_url("ws://[::1]/mqtt")->text(), "ws://[::1]:80/mqtt");
  const auto url = parse_broker_url("wss://me:p%40ss@w%rd@broker").value();
  EXPECT_EQ(url.text(), "wss://broker:443");
  EXPECT_EQ(url.username + ' ' + url.password, "me p@ss@w%rd");
}

TEST(BrokerUrl, AnErrorNeverRepeatsIt) {
  for (const auto* text : {"me:secret@broker", "http://me:secret@broker", "mqtt://me:secret@",
                           "mqtt://me:secret", "mqtt://broker/secret", "ws://broker/a secret"}) {
    const auto url = parse_broker_url(text);
    ASSERT_FALSE(url) << text;
    EXPECT_THAT(url.error(), ::testing::Not(::testing::HasSubstr("secret")));
  }
}

}  // namespace
}  // namespace planar::mqtt
