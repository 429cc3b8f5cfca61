// Gets a session connected, through whichever of a host's addresses and MQTT's versions works, or finds out
// why none does. It blocks, and so belongs on the session's own thread.
#pragma once

#include <map>

#include "mqtt/client/paho/session.hpp"

namespace planar::mqtt {

class Dialer {
 public:
  // The error says why, for the user.
  Expected<BrokerLimits> dial(Session& session, const std::optional<Message>& will);

 private:
  // What earlier attempts at a URL have taught.
  struct Experience {
    std::string address;
    Duration time_limit = 3s;  // it grows while attempts run out of time, for a slow link
    bool spoke_v5 = false;
    // The broker never answers MQTT 5, so trying it would cost the whole time limit at each connection.
    bool ignores_v5 = false;
  };
  class Call;

  std::map<std::string, Experience> experiences_;
};

}  // namespace planar::mqtt
