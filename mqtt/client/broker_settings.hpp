// Where the broker is, and how to sign in to it.
#pragma once

#include <vector>

#include "protocol/link/address.hpp"

namespace planar::mqtt {

struct BrokerUrl {
  std::string scheme{};  // mqtt, mqtts, ws or wss
  protocol::Address address{};
  std::string path{};
  std::string username{};
  std::string password{};
  std::string query{};  // after the `?`; it often holds a token

  bool is_secure() const { return scheme == "mqtts" || scheme == "wss"; }
  bool is_websocket() const { return scheme == "ws" || scheme == "wss"; }
  // For people to read: without the credentials, and with the query hidden.
  std::string text() const {
    return scheme + "://" + address.text() + path + (query.empty() ? "" : "?(hidden)");
  }
  std::string websocket_path() const { return path.empty() ? "/mqtt" : path; }
  // What the handshake asks for. It has the query, so it must not be shown.
  std::string websocket_target() const;
  bool operator==(const BrokerUrl&) const = default;
};

// The error never repeats the text, which may hold a password.
Expected<BrokerUrl> parse_broker_url(std::string_view text);

enum class Version { automatic, v5, v3_1_1 };

struct BrokerSettings {
  std::vector<BrokerUrl> urls{};  // tried in turn, for failover
  std::string username{};
  std::string password{};
  std::string client_id{};
  bool client_id_is_fixed = false;  // set in the configuration, so another client may have the same id
  std::string ca_file{};
  std::string cert_file{};
  std::string key_file{};
  int qos = 0;
  Version version = Version::automatic;
};

struct Login {
  std::string username;
  std::string password;

  bool suits_v3_1_1() const { return password.empty() || !username.empty(); }
};
inline constexpr std::string_view login_does_not_suit_v3_1_1 =
    "MQTT 3.1.1 allows no password without a user name; set mqtt.username";

// What the URL gives wins over the settings.
Login login_for(const BrokerUrl& url, const BrokerSettings& settings);

}  // namespace planar::mqtt
