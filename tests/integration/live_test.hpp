// What the integration tests have in common.
#pragma once

#include <gmock/gmock.h>

#include "tests/harness/cpp/gateway.hpp"
#include "tests/harness/cpp/waiting.hpp"

namespace planar::testing {

using ::testing::AllOf;
using ::testing::Contains;
using ::testing::Each;
using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::IsEmpty;
using ::testing::Not;
using ::testing::StartsWith;

inline std::string discovery_topic(std::string_view id) {
  return fmt::format("homeassistant/device/planar_{}/config", id);
}

// Waits until the gateway and the display are online, and the display is identified and announced.
inline void await_ready(const User& user, const std::string& id = "lobby",
                        const std::string& gateway = "main") {
  ASSERT_TRUE(user.sees("planar/gateway/" + gateway + "/availability", "online"));
  ASSERT_TRUE(user.sees("planar/" + id + "/availability", "online"));
  ASSERT_TRUE(user.receives("planar/" + id + "/state/SER"));
  // A display that is slow to be identified is first announced without its model.
  ASSERT_TRUE(
      eventually([&] { return user.last(discovery_topic(id)).find("\"model\":") != std::string::npos; }));
}

// A running broker with a user on it, and an EP6524K for the lobby.
class LiveTest : public ::testing::Test {
 protected:
  // Runs a gateway for the lobby alone.
  void start(const Json& display_keys = Json::object(), const Json& more = Json::object()) {
    gateway.emplace(broker.url(), std::vector{entry("lobby", lobby, display_keys)}, more);
    await_ready(user);
  }
  Process& process() { return gateway->process(); }

  Broker broker;
  User user{(broker.start(), broker)};
  StandIn lobby{"EP6524K", Cable::tcp, {.warm_up = 300ms}};
  std::optional<Gateway> gateway;
};

}  // namespace planar::testing
