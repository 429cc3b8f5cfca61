// Hands each live set and get to the core, and publishes the results: its own, and those of other front ends.
#pragma once

#include "mqtt/api/topics.hpp"
#include "mqtt/hub/hub.hpp"

namespace planar::mqtt {

class RequestRouter final : public Feature {
 public:
  using SpansGateways = std::function<bool(std::string_view group)>;

  // No response topic may lie within the base topic or `reserved_root`.
  RequestRouter(Hub& hub, const Topics& topics, std::string reserved_root, SpansGateways spans_gateways);

  // Whether `topic` is that of a request to one of our displays or groups. The calls below must be given only
  // such messages.
  bool is_ours(std::string_view topic) const;
  bool spans_gateways(const Message& message) const { return spans_gateways_(topics_.id_in(message.topic)); }
  void route(const Message& message) { route(message, std::nullopt); }
  void refuse(const Message& message, driver::Error error) { route(message, std::move(error)); }

  void order_answered(const driver::Order& order, std::string_view id, const driver::Result& result) override;

 private:
  void route(const Message& message, std::optional<driver::Error> refusal);
  bool may_respond_on(const std::string& topic);

  Hub& hub_;
  const Topics& topics_;
  std::string reserved_root_;
  SpansGateways spans_gateways_;
  log::FaultLog response_log_;
};

}  // namespace planar::mqtt
