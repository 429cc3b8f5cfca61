// Says what users lose where a broker refuses a topic, as a clause for the messages in advice.hpp.
#pragma once

#include "mqtt/api/topics.hpp"
#include "mqtt/client/broker_rules.hpp"

namespace planar::mqtt {

inline std::string_view consequence_of_refusing(const Topics& topics, std::string_view topic,
                                                Attempt::Verb verb) {
  const bool publishes = verb == Attempt::Verb::publish;
  const auto levels = topics.levels(topic);
  if (levels.size() < 2)
    return publishes ? "Home Assistant lacks the displays"
                     : "Home Assistant may miss discovery, or keep old entities";
  if (topics.is_request(topic))
    return publishes ? "old retained requests can't be cleared" : "no request reaches the displays";
  if (levels[0] == gateway_level) return "nobody can tell whether the gateway is online, or what it owns";
  if (levels[1] == "result") return "requests get no result";
  if (levels[1] == "event") return "no events are published";
  if (!publishes)
    return "a display that is off loses its identity or status, and removed ones are not cleared";
  if (levels[1] == "status" || levels[1] == "members") return "Home Assistant's controls are unavailable";
  return levels[1] == "info" ? "the gateway forgets its displays at each start"
                             : "users don't see the displays' state";
}

}  // namespace planar::mqtt
