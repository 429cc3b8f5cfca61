#include "app/service/gateway.hpp"

#include <set>

#include "app/service/metrics.hpp"
#include "app/service/system.hpp"
#include "protocol/support/log.hpp"

namespace planar::app {
namespace {

std::size_t count_lines(const Config& config) {
  std::set<std::string> addresses;
  for (const auto& display : config.displays) addresses.insert(display.address.text());
  return addresses.size();
}

}  // namespace

homeassistant::Origin origin_of(const Config& config) {
  return {config.topics, config.home_assistant_prefix, PLANAR2MQTT_VERSION, config.broker.qos};
}

Gateway::Gateway(boost::asio::io_context& io, Config config)
    : io_(io),
      fleet_(environment_, driver::run_on(io)),
      transport_(io),
      bridge_(transport_, transport_.timers(),
              {config.broker, config.topics, config.home_assistant_prefix, PLANAR2MQTT_VERSION,
               describe_process(), config.snapshots},
              fleet_, environment_) {
  if (config.home_assistant) announcers_.emplace(bridge_, fleet_, origin_of(config));
  apply(std::move(config));
}

void Gateway::reload(Config config) {
  if (config.topics != config_.topics || config.broker.qos != config_.broker.qos ||
      config.snapshots != config_.snapshots || config.home_assistant != config_.home_assistant ||
      config.home_assistant_prefix != config_.home_assistant_prefix) {
    throw UsageError(
        "a change of name, mqtt.base_topic, mqtt.qos, mqtt.snapshot, or homeassistant.enabled or .prefix "
        "needs a restart");
  }
  apply(std::move(config));
  bridge_.reconfigure(config_.broker);
}

void Gateway::stop(std::function<void()> done) {
  fleet_.stop(Clock::now());
  bridge_.stop(std::move(done));
}

void Gateway::apply(Config config) {
  or_refuse(raise_open_file_limit(count_lines(config)));
  if (config.http_listen != config_.http_listen) {
    try {
      serve_http(config.http_listen);
    } catch (const UsageError&) {
      serve_http(config_.http_listen);
      throw;
    }
  }
  log::info("planar2mqtt {}: the gateway {} has {} display{}", PLANAR2MQTT_VERSION, config.topics.gateway,
            config.displays.size(), config.displays.size() == 1 ? "" : "s");
  fleet_.configure(std::exchange(config.displays, {}), Clock::now());
  bridge_.fleet_changed(config.groups);
  config_ = std::move(config);
  release_free_memory();
}

void Gateway::serve_http(const std::optional<protocol::Address>& address) {
  // The old server is closed first, because it may hold the port that the new one needs.
  http_.reset();
  if (!address) return;
  const auto& connection = bridge_.hub().connection();
  const auto is_healthy = [&connection] { return connection.is_connected(); };
  const auto metrics = [this, &connection] {
    return metrics_text(
        fleet_, environment_.statistics,
        {connection.is_connected(), connection.connections(), bridge_.hub().problems().list().size()});
  };
  http_ = std::make_unique<HttpServer>(io_, *address, HttpServer::Pages{is_healthy, metrics});
}

}  // namespace planar::app
