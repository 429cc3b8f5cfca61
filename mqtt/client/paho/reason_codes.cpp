#include "mqtt/client/paho/reason_codes.hpp"

#include <fmt/core.h>

namespace planar::mqtt {
namespace {

// For the codes of MQTT 5 that are rare enough for a user to want the number too, to look up in the broker's
// manual.
std::string_view meaning_of_rare_reason(int code) {
  switch (code) {
    case 0x83: return "it has a reason of its own; see its log";
    case 0x8A: return "it has banned this client; ask its administrator";
    case 0x8B: return "it is shutting down";
    case 0x8C: return "it wants another way of signing in than a password or a certificate";
    case 0x8D: return "it heard nothing from the gateway for too long";
    case 0x8F: return "it does not take a topic filter; check mqtt.base_topic and homeassistant.prefix";
    case 0x90: return "it does not take a topic; check mqtt.base_topic and homeassistant.prefix";
    case 0x91: return "it found a packet's id in use already";
    case 0x92: return "it did not know a packet's id";
    case 0x93: return "too many messages were waiting to be acknowledged; set mqtt.qos to 0";
    case 0x94: return "it found a topic alias invalid";
    case 0x96: return "messages came too fast for it; raise its limit on their rate";
    case 0x97: return "a quota is used up; raise its limits for this client";
    case 0x98: return "its administrator ended the session";
    case 0x99: return "it does not take the format of a payload";
    case 0x9C: return "it wants another server used for now; list that one in mqtt.url too";
    case 0x9D: return "it has moved; put its new address in mqtt.url";
    case 0x9E: return "it has no shared subscriptions";
    case 0x9F: return "connections came too often for it; raise its limit on their rate";
    case 0xA0: return "the connection has lasted as long as it allows";
    case 0xA1: return "it has no subscription identifiers";
    case 0xA2: return "it has wildcard subscriptions turned off, and the gateway needs them";
    default: return "MQTT defines no such code; see its log";
  }
}

}  // namespace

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
      if (code < 0x80) return std::nullopt;
      return fmt::format("it gave the MQTT reason code 0x{:02X}: {}", code, meaning_of_rare_reason(code));
  }
}

}  // namespace planar::mqtt
