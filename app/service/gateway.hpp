// The running gateway: the fleet, the broker, Home Assistant and HTTP, wired up from a configuration.
#pragma once

#include "app/config/config.hpp"
#include "app/service/servers.hpp"
#include "driver/fleet/fleet.hpp"
#include "homeassistant/discovery/announcers.hpp"
#include "mqtt/bridge.hpp"
#include "mqtt/client/paho/paho_transport.hpp"

namespace planar::app {

homeassistant::Origin origin_of(const Config& config);

class Gateway {
 public:
  Gateway(boost::asio::io_context& io, Config config);

  // Throws UsageError, with nothing changed, where the new configuration can't be taken on.
  void reload(Config config);
  // Lists `message` among the problems, in place of any earlier refusal, until a reload succeeds.
  void report_refused_reload(const std::string& message);
  void stop(std::function<void()> done);

 private:
  void apply(Config config);

  Config config_;  // without its displays, which the fleet has
  driver::Environment environment_;
  driver::Fleet fleet_;
  mqtt::PahoTransport transport_;
  mqtt::Bridge bridge_;
  std::optional<homeassistant::Announcers> announcers_;
  Servers servers_;
};

}  // namespace planar::app
