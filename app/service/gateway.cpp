#include "app/service/gateway.hpp"

#include <set>

#include "app/service/system.hpp"
#include "protocol/support/log.hpp"

namespace planar::app {
namespace {

std::size_t count_lines(const Config& config) {
  std::set<std::string> addresses;
  for (const auto& display : config.displays) addresses.insert(display.address.text());
  return addresses.size();
}

std::string page_url_of(const Config& config) { return config.web ? config.web->url : ""; }

}  // namespace

homeassistant::Origin origin_of(const Config& config) {
  return {config.topics, config.home_assistant_prefix, PLANAR2MQTT_VERSION, config.broker.qos,
          page_url_of(config)};
}

Gateway::Gateway(boost::asio::io_context& io, Config config)
    : fleet_(environment_, driver::run_on(io)),
      transport_(io),
      bridge_(transport_, transport_.timers(),
              {config.broker, config.topics, config.home_assistant_prefix, PLANAR2MQTT_VERSION,
               describe_process(), config.snapshots},
              fleet_, environment_),
      servers_(io, bridge_, fleet_, environment_) {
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
  if (config.home_assistant && page_url_of(config) != page_url_of(config_))
    throw UsageError("a change of web.url needs a restart, since Home Assistant links to it");
  if (!config.empty_inventory.empty()) {
    throw UsageError(fmt::format(
        "{} has a header and no displays, as if half saved; to remove every display, write `displays: []`",
        config.empty_inventory));
  }
  apply(std::move(config));
  bridge_.reconfigure(config_.broker);
  bridge_.hub().problems().resolve(mqtt::problem::reload_refused);
}

void Gateway::report_refused_reload(const std::string& message) {
  bridge_.hub().problems().replace_unlogged({mqtt::problem::reload_refused, message});
}

void Gateway::stop(std::function<void()> done) {
  fleet_.stop(Clock::now());
  bridge_.stop(std::move(done));
}

void Gateway::apply(Config config) {
  or_refuse(raise_open_file_limit(count_lines(config) + (config.web ? WebSite::most_connections : 0)));
  servers_.configure(config);
  log::info("planar2mqtt {}: the gateway {} has {} display{}", PLANAR2MQTT_VERSION, config.topics.gateway,
            config.displays.size(), config.displays.size() == 1 ? "" : "s");
  bridge_.pause_clearing(!config.empty_inventory.empty());
  if (auto& problems = bridge_.hub().problems(); config.empty_inventory.empty()) {
    problems.resolve(mqtt::problem::inventory_empty);
  } else {
    problems.report({mqtt::problem::inventory_empty,
                     fmt::format("{} has a header and no displays, as if half saved, so none is served and "
                                 "nothing is cleared; fill it in, and reload",
                                 config.empty_inventory)});
  }
  fleet_.configure(std::exchange(config.displays, {}), Clock::now());
  bridge_.fleet_changed(config.groups);
  config_ = std::move(config);
  release_free_memory();
}

}  // namespace planar::app
