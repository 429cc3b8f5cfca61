// Hands each live set and get to the core, and publishes the results: its own, and those of other front ends.
#pragma once

#include "mqtt/ownership/display_claims.hpp"
#include "mqtt/requests/loop_guard.hpp"

namespace planar::mqtt {

class RequestRouter final : public Feature {
 public:
  RequestRouter(Hub& hub, const Peers& peers, const DisplayClaims& claims, LoopGuard& loop_guard);

  // Whether `topic` is that of a request to one of our displays or groups. The calls below must be given only
  // such messages.
  bool is_ours(std::string_view topic) const;
  bool spans_gateways(const Message& message) const { return peers_.has_group(topics_.id_in(message.topic)); }
  void route(const Message& message) { route(message, std::nullopt); }
  void refuse(const Message& message, driver::Error error) { route(message, std::move(error)); }

  void order_answered(const driver::Order& order, std::string_view id, const driver::Result& result) override;

 private:
  void route(const Message& message, std::optional<driver::Error> refusal);
  bool is_an_echo(const driver::Order& order, const std::string& topic);
  bool may_respond_on(const std::string& topic);

  const Peers& peers_;
  const DisplayClaims& claims_;
  LoopGuard& loop_guard_;
  log::FaultLog response_log_;
};

}  // namespace planar::mqtt
