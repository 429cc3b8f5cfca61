#include "app/service/broker_side.hpp"

#include "app/service/system.hpp"

namespace planar::app {

BrokerSide::BrokerSide(boost::asio::io_context& io, driver::Core& core, const Config& config,
                       std::function<void()> on_change)
    : transport_(io),
      front_end_(transport_, core,
                 {config.broker, config.topics, config.home_assistant_prefix, PLANAR2MQTT_VERSION,
                  describe_process(), config.snapshots, config.numeric}),
      watch_(front_end_.hub(), std::move(on_change)) {
  if (config.home_assistant) announcers_.emplace(front_end_, origin_of(config));
}

void BrokerSide::configure(const Config& config) {
  front_end_.pause_clearing(!config.empty_inventory.empty() || !config.site_file.failure.empty());
  front_end_.reconfigure(config.broker);
  if (announcers_) announcers_->choose_entities(config.entities);
}

BrokerState BrokerSide::state() {
  const auto& connection = front_end_.hub().connection();
  return {connection.is_connected(), connection.is_connected() ? "" : connection.last_failure(),
          connection.connections()};
}

}  // namespace planar::app
