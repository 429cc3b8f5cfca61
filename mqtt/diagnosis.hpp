// Finds out why a broker can't be reached. Paho has one message for a refused connection, an unknown host
// and every fault of a certificate.
#pragma once

#include <optional>

#include "mqtt/broker_settings.hpp"

namespace planar::mqtt {

// Connects, and for TLS shakes hands. It blocks for a name look-up and two seconds more.
// Empty where nothing went wrong.
std::optional<std::string> diagnose(const BrokerUrl& url, const BrokerSettings& settings);

}  // namespace planar::mqtt
