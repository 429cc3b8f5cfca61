// A hub with no features, on the model of a broker, for stepping one of its parts.
#pragma once

#include "mqtt/hub/documents.hpp"
#include "tests/mqtt/conversation.hpp"

namespace planar::testing {

class BareHub : public ::testing::Test, public Conversation {
 protected:
  void connect() {
    ASSERT_TRUE(run_until([&] { return bare.is_ready(); }));
  }
  std::size_t count(const std::string& topic) { return broker.history[topic].size(); }

  const std::string bookmark = "planar/gateway/main/bookmark";
  driver::Core core{timers, rig.environment, rig.fleet};
  ModelBroker::Client client{broker};
  mqtt::Hub bare{client, core, {.broker = settings.broker, .token = "token"}};
};

}  // namespace planar::testing
