// Sends the gateway's own discovery document: on connecting, and when Home Assistant says that it is online.
#pragma once

#include "homeassistant/discovery/gateway_document.hpp"
#include "mqtt/hub/hub.hpp"

namespace planar::homeassistant {

class GatewayAnnouncer final : public mqtt::Feature {
 public:
  GatewayAnnouncer(mqtt::Hub& hub, Origin origin) : hub_(hub), origin_(std::move(origin)) {}

  void received(const mqtt::Message& message) override {
    if (origin_.is_birth(message)) publish_everything();
  }
  std::optional<mqtt::Message> next_in_backlog() override {
    if (!std::exchange(is_due_, false)) return std::nullopt;
    return mqtt::retained_message(gateway_topic(origin_), gateway_document(origin_));
  }
  void publish_everything() override {
    is_due_ = true;
    hub_.connection().wake();
  }
  void publish_topic(const std::string& topic, std::string_view /*id*/) override {
    if (topic == gateway_topic(origin_)) publish_everything();
  }

 private:
  mqtt::Hub& hub_;
  Origin origin_;
  bool is_due_ = false;
};

}  // namespace planar::homeassistant
