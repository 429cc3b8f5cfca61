#include "mqtt/client/paho/relay.hpp"

#include <string>

#include <gtest/gtest.h>

namespace planar::mqtt {
namespace {

class RelayTest : public ::testing::Test {
 protected:
  // A capital stands for a message whose writing is reported.
  void push(std::string_view packets) {
    for (const char packet : packets) {
      relay.push([this, packet] {
        passed += packet;
        return packet < 'a';
      });
    }
  }

  Relay relay;
  std::string passed;
};

TEST_F(RelayTest, HoldsAllThatFollowsAMessageUntilItIsWritten) {
  push("aBcdEf");
  EXPECT_EQ(passed, "aB");
  relay.resume();
  EXPECT_EQ(passed, "aBcdE");
  relay.resume();
  push("g");
  EXPECT_EQ(passed, "aBcdEfg");
}

TEST_F(RelayTest, PassesNothingOnOnceClosed) {
  push("Ab");
  relay.close();
  relay.resume();
  push("c");
  EXPECT_EQ(passed, "A");
}

}  // namespace
}  // namespace planar::mqtt
