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

  bool is_secure() const { return scheme == "mqtts" || scheme == "wss"; }
  // Without the credentials.
  std::string text() const { return scheme + "://" + address.text() + path; }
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

}  // namespace planar::mqtt
