// Finds out why a broker can't be reached. Paho has one message for a refused connection
// and for every fault of a certificate.
#pragma once

#include <optional>

#include "mqtt/client/broker_settings.hpp"
#include "protocol/support/time.hpp"

namespace planar::mqtt {

// Connects to `address`, which is one of the host's addresses, and makes any handshakes of TLS and WebSockets
// too. Each step blocks for up to `time_limit`. Returns the cause of the failure, or nothing if all went
// well.
std::optional<std::string> diagnose(const BrokerUrl& url, const BrokerSettings& settings,
                                    const std::string& address, Duration time_limit);

}  // namespace planar::mqtt
