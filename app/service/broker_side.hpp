// All of a running gateway that needs a broker: the connection, the topics and Home Assistant.
#pragma once

#include "app/config/home_assistant_origin.hpp"
#include "app/web/documents.hpp"
#include "homeassistant/discovery/announcers.hpp"
#include "mqtt/client/paho/paho_transport.hpp"
#include "mqtt/front_end.hpp"

namespace planar::app {

class BrokerSide {
 public:
  // `on_change` is called when the connection begins or ends.
  BrokerSide(boost::asio::io_context& io, driver::Core& core, const Config& config,
             std::function<void()> on_change);

  // Call it before the core is given the same configuration.
  void configure(const Config& config);
  void stop(std::function<void()> done) { front_end_.stop(std::move(done)); }

  BrokerState state();

 private:
  struct ConnectionWatch final : mqtt::Feature {
    ConnectionWatch(mqtt::Hub& hub, std::function<void()> call) : Feature(hub), on_change(std::move(call)) {}
    void connected() override { on_change(); }
    void disconnected() override { on_change(); }

    std::function<void()> on_change;
  };

  mqtt::PahoTransport transport_;
  mqtt::FrontEnd front_end_;
  ConnectionWatch watch_;
  std::optional<homeassistant::Announcers> announcers_;
};

}  // namespace planar::app
