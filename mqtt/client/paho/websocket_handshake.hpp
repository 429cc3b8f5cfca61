// The opening of a WebSocket, as far as its HTTP status, which Paho keeps to itself.
#pragma once

#include <optional>

#include "mqtt/client/broker_settings.hpp"

namespace planar::mqtt {

// The request that Paho makes.
std::string websocket_request(const BrokerUrl& url);

// `response` is the start of the server's answer. Empty where that agrees, or is not HTTP.
std::optional<std::string> describe_websocket_refusal(const BrokerUrl& url, std::string_view response);

}  // namespace planar::mqtt
