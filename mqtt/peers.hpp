// What the other gateways on the base topic say that they own.
#pragma once

#include <map>

#include "mqtt/message.hpp"
#include "mqtt/payloads.hpp"
#include "mqtt/topics.hpp"

namespace planar::mqtt {

class Peers {
 public:
  explicit Peers(Topics topics) : topics_(std::move(topics)) {}

  std::vector<std::string> filters() const;
  // Whether the message was another gateway's info or availability.
  bool take(const Message& message);
  void clear() { peers_.clear(); }

  // Only gateways that are online count, since one that is gone for good leaves its info behind.
  const std::string* claimant_of(std::string_view display) const;
  bool has_group(std::string_view group) const;

 private:
  struct Peer {
    bool online = false;
    GatewayInfo info;  // with its displays sorted
  };

  Topics topics_;
  std::map<std::string, Peer, std::less<>> peers_;
};

}  // namespace planar::mqtt
