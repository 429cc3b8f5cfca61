// The checks behind `planar2mqtt doctor`: tries a broker as the gateway would use it, and says what works.
//
// It uses topics of its own, under an id that no display has, and clears the one that it retains.
#pragma once

#include "mqtt/api/topics.hpp"
#include "mqtt/health/blocking_client.hpp"

namespace planar::mqtt {

struct DoctorSettings {
  BrokerSettings broker{};
  Topics topics{};
  std::string discovery_prefix{};  // empty where Home Assistant is not used
  std::function<std::vector<std::string>(std::string_view id)> discovery_topics{};
  std::size_t discovery_size = 0;  // of the largest document
  bool snapshots = false;
  bool numeric = false;
  bool groups = false;  // some have state
};

struct CheckResult {
  std::string check;
  bool ok = false;
  std::string detail;
};

// It returns within 18 s.
std::vector<CheckResult> examine_broker(ClientIo io, const DoctorSettings& settings);

}  // namespace planar::mqtt
