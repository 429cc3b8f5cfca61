// Reads the state of every display from the broker's retained topics, as any client may: it publishes
// nothing.
//
// It subscribes with wildcards first, though a broker may replay little or nothing to those. Then the
// gateways' infos say which displays there are, and each of their topics that has not come is asked for by
// name. So the survey knows when it is complete, and what it lacks when it is not.
#pragma once

#include "mqtt/api/topics.hpp"
#include "mqtt/health/blocking_client.hpp"

namespace planar::mqtt {

struct FleetSurvey {
  // Each string is empty where the broker didn't give it.
  struct Display {
    std::string availability;  // also `offline` while the display's gateway is offline
    std::string status;        // likewise
    std::string power;
    std::string input;
    std::string model;
    std::string gateway;
    bool gateway_online = false;
  };

  std::map<std::string, Display> displays;
  std::vector<std::string> missing;  // displays that a gateway names, and whose topics did not all come
  bool found_a_gateway = false;
  std::string refused_filter;  // the last that the broker refused, if any
};

// `ids` are displays to ask for by name, and to list even where the broker has nothing of them.
Expected<FleetSurvey> survey_fleet(const ClientIo& io, const BrokerSettings& broker, const Topics& topics,
                                   const std::vector<std::string>& ids);

}  // namespace planar::mqtt
