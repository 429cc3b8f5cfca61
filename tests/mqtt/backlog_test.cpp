// What waits for a broker that is away.
#include <boost/asio/io_context.hpp>
#include <gmock/gmock.h>

#include "mqtt/state_publisher.hpp"
#include "tests/support/rig.hpp"

namespace planar::mqtt {
namespace {

// Its loop never runs, so the client never connects.
class AbsentBroker : public ::testing::Test, ClientEvents {
 protected:
  void connected() override {}
  void received(const Message& /*message*/) override {}

  boost::asio::io_context io;
  Client client{io, {}, std::nullopt, *this};
  StatePublisher publisher{client, {}};
  testing::Rig rig;
};

TEST_F(AbsentBroker, IsOwedOnlyTheNewestValueOfEachTopic) {
  rig.environment.observers.push_back(&publisher);
  auto& site = rig.install("EP6524K");
  rig.start();
  for (std::uint8_t volume = 0; volume <= 100; ++volume) {
    site.panel().set("VOL", volume, rig.now);
    rig.run_for(3s);
  }

  std::vector<std::string> topics;
  std::map<std::string, std::string> payloads;
  while (const auto message = publisher.next())
    payloads[topics.emplace_back(message->topic)] = message->payload;
  EXPECT_EQ(topics.size(), payloads.size());
  EXPECT_EQ(payloads["planar/tv/state/VOL"], "100");
  EXPECT_EQ(topics.back(), "planar/tv/availability") << "online comes after the states that it vouches for";
}

TEST_F(AbsentBroker, IsKeptOnlySoManyResults) {
  const auto send_megabytes = [&](int count) {
    for (int i = 0; i < count; ++i) client.send({"planar/tv/result", std::string(1'000'000, 'x')});
  };
  send_megabytes(30);
  EXPECT_THAT(rig.log.lines, ::testing::IsEmpty());
  send_megabytes(30);
  EXPECT_THAT(rig.log.lines, ::testing::ElementsAre(::testing::HasSubstr("results are being dropped")));
}

}  // namespace
}  // namespace planar::mqtt
