// Hands each set and get to the displays that it names, and publishes their results.
#pragma once

#include "driver/fleet.hpp"
#include "mqtt/client.hpp"
#include "mqtt/peers.hpp"
#include "mqtt/topics.hpp"

namespace planar::mqtt {

class RequestRouter {
 public:
  // No response topic may lie within the base topic or `reserved_root`.
  RequestRouter(Client& client, driver::Fleet& fleet, driver::Statistics& statistics, const Peers& peers,
                Topics topics, std::string reserved_root);

  void connected();
  // Whether the message was a request, ours or not.
  bool take(const Message& message);

 private:
  void route(const Message& message, std::span<const std::string_view> levels,
             const std::vector<std::string>& displays);
  bool may_respond_on(const std::string& topic);

  Client& client_;
  driver::Fleet& fleet_;
  driver::Statistics& statistics_;
  const Peers& peers_;
  Topics topics_;
  std::string reserved_root_;
  log::FaultLog replay_log_;
  log::FaultLog response_log_;
};

}  // namespace planar::mqtt
