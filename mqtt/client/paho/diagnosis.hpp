// Finds out why a broker can't be reached. Paho has one message for a refused connection
// and for every fault of a certificate.
#pragma once

#include <optional>

#include "mqtt/client/broker_settings.hpp"
#include "protocol/support/time.hpp"

namespace planar::mqtt {

// Connects to `address`, one of the URL's, and for TLS shakes hands. It blocks for up to `time_limit` in
// each. Empty where nothing went wrong.
std::optional<std::string> diagnose(const BrokerUrl& url, const BrokerSettings& settings,
                                    const std::string& address, Duration time_limit);

}  // namespace planar::mqtt
