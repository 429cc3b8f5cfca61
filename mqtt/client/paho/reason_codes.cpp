#include "mqtt/client/paho/reason_codes.hpp"

#include <fmt/core.h>

namespace planar::mqtt {

// The codes are those of a CONNACK in MQTT 3.1.1, and of a CONNACK or DISCONNECT in MQTT 5.
std::optional<std::string> describe_reason(int code) {
  switch (code) {
    case 0x04:
    case 0x05:
    case 0x86:
    case 0x87: return "not authorised; check the username and password";
    case 0x02:
    case 0x85: return "it refused the client id; set mqtt.client_id";
    case 0x03:
    case 0x88:
    case 0x89: return "it says that it is unavailable";
    case 0x8E: return "another client has taken our client id";
    case 0x95: return "a message was too large for it";
    case 0x9A: return "it has retained messages turned off, and the gateway needs them";
    case 0x9B: return "it does not take this QoS; lower mqtt.qos";
    // These may only mean that the broker lacks MQTT 5.
    case 0x80:
    case 0x81:
    case 0x82:
    case 0x84: return std::nullopt;
    default:
      return code >= 0x80 ? std::optional{fmt::format("it gave the MQTT reason code 0x{:02X}", code)}
                          : std::nullopt;
  }
}

}  // namespace planar::mqtt
