// Parses each live set and get, hands it to the Dispatcher for the displays that it names, and publishes
// their results.
#pragma once

#include "driver/fleet/dispatcher.hpp"
#include "driver/fleet/request_json.hpp"
#include "mqtt/api/topics.hpp"

namespace planar::mqtt {

class RequestRouter {
 public:
  using SpansGateways = std::function<bool(std::string_view group)>;

  // No response topic may lie within the base topic or `reserved_root`.
  RequestRouter(Hub& hub, Dispatcher& dispatcher, const driver::Fleet& fleet, const Topics& topics,
                std::string reserved_root, SpansGateways spans_gateways);

  // Whether `topic` is that of a request to one of our displays or groups. The calls below must be given only
  // such messages.
  bool is_ours(std::string_view topic) const;
  bool spans_gateways(const Message& message) const { return spans_gateways_(topics_.id_in(message.topic)); }
  void route(const Message& message) { route(message, std::nullopt); }
  void refuse(const Message& message, driver::Error error) { route(message, std::move(error)); }

  // For a request that did not come by MQTT: to a display or group, or with no `id` to the `selection`.
  // `on_result` is given each result's JSON, as Dispatcher::dispatch() says. That is published too, unless
  // the broker is away: by its return it would be old news.
  using OnResult = std::function<void(std::string_view id, const std::string& payload)>;
  void submit(std::string id, std::vector<std::string> selection, ParsedRequest parsed, OnResult on_result);

 private:
  void route(const Message& message, std::optional<driver::Error> refusal);
  bool may_respond_on(const std::string& topic);

  Hub& hub_;
  Dispatcher& dispatcher_;
  const driver::Fleet& fleet_;
  const Topics& topics_;
  std::string reserved_root_;
  SpansGateways spans_gateways_;
  log::FaultLog response_log_;
};

}  // namespace planar::mqtt
