// All of a running gateway that needs a broker: the connection, the topics and Home Assistant.
#pragma once

#include "app/config/config.hpp"
#include "app/web/documents.hpp"
#include "homeassistant/discovery/announcers.hpp"
#include "mqtt/client/paho/paho_transport.hpp"
#include "mqtt/front_end.hpp"

namespace planar::app {

homeassistant::Origin origin_of(const Config& config);

class BrokerSide final : mqtt::Feature {
 public:
  // `on_change` is called when the connection begins or ends.
  BrokerSide(boost::asio::io_context& io, driver::Core& core, const Config& config,
             std::function<void()> on_change);

  // Call it before the core is given the same configuration.
  void configure(const Config& config);
  void stop(std::function<void()> done) { front_end_.stop(std::move(done)); }

  BrokerState state();

 private:
  void connected() override { on_change_(); }
  void disconnected() override { on_change_(); }

  std::function<void()> on_change_;
  mqtt::PahoTransport transport_;
  mqtt::FrontEnd front_end_;
  std::optional<homeassistant::Announcers> announcers_;
};

}  // namespace planar::app
