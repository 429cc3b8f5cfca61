#include "app/service/gateway.hpp"

#include <set>

#include <boost/asio/io_context.hpp>
#include <boost/asio/post.hpp>

#include "app/service/system.hpp"
#include "protocol/support/log.hpp"

namespace planar::app {
namespace {

Expected<void> make_room_for_files(const Config& config) {
  std::set<std::string> addresses;
  for (const auto& display : config.displays) addresses.insert(display.address.text());
  return raise_open_file_limit(addresses.size() + (config.web ? WebSite::most_connections : 0) +
                               (config.is_managed() ? Finder::most_files : 0));
}

Background::Post post_to(boost::asio::io_context& io) {
  return [&io](std::function<void()> step) { boost::asio::post(io, std::move(step)); };
}

}  // namespace

Gateway::Gateway(boost::asio::io_context& io, Config config, std::vector<std::string> doctor_options)
    : threads_(post_to(io)),
      timers_(io),
      fleet_(environment_, driver::run_on(io)),
      archivist_(core_, post_to(io),
                 {.has_folder = !config.state_dir.empty(), .has_broker = config.has_broker()}),
      manage_routes_(core_, desk_, threads_, std::move(doctor_options)),
      servers_(io, core_, feed_, api_) {
  environment_.awaits_time_sync = awaits_time_sync;
  if (config.has_broker()) broker_.emplace(io, core_, config, [this] { feed_.gateway_changed(); });
  // Two gateways with one state directory must not both serve the page's displays.
  if (!config.site_file.text.empty()) {
    if (auto taken = StateFolder::take(config.state_dir)) state_folder_.emplace(std::move(*taken));
  }
  apply(SiteDesk::with_usable_entries(std::move(config), config_, state_folder_.has_value()),
        driver::Occasion::reload);
  if (!config_.state_dir.empty()) state_.emplace(io, core_, archivist_, api_, config_, state_folder_);
}

SiteDesk::Host Gateway::as_host() {
  return {config_, [this] { return state_folder_.has_value(); }, make_room_for_files,
          [this](Config config) { apply(std::move(config), driver::Occasion::edit); }};
}

void Gateway::load_in_turn(std::function<Expected<Config>()> load,
                           std::function<void(Expected<Config>)> done) {
  const auto work = [&in_force = config_, load = std::move(load), has_folder = state_folder_.has_value()] {
    return SiteDesk::load_anew(load, in_force, has_folder);
  };
  threads_.turns.add(work, std::move(done));
}

void Gateway::check_for_changes_that_need_a_restart(const Config& config) const {
  if (config.has_broker() != config_.has_broker())
    throw UsageError("adding or removing `mqtt` needs a restart");
  if (config.topics != config_.topics || config.broker.qos != config_.broker.qos ||
      config.snapshots != config_.snapshots || config.numeric != config_.numeric ||
      config.home_assistant != config_.home_assistant ||
      config.home_assistant_prefix != config_.home_assistant_prefix) {
    throw UsageError(
        "a change of name, mqtt.base_topic, mqtt.qos, mqtt.snapshot, mqtt.numeric, or homeassistant.enabled "
        "or .prefix "
        "needs a restart");
  }
  if (config.state_dir != config_.state_dir) throw UsageError("a change of state_dir needs a restart");
  if (broker_ && config.home_assistant && origin_of(config).page_url != origin_of(config_).page_url)
    throw UsageError("a change of web.url needs a restart, since Home Assistant links to it");
}

void Gateway::reload(Config config) {
  check_for_changes_that_need_a_restart(config);
  if (!config.empty_inventory.empty()) {
    throw UsageError(fmt::format(
        "{} has a header and no displays, as if half saved; to remove every display, write `displays: []`",
        config.empty_inventory));
  }
  apply(std::move(config), driver::Occasion::reload);
  core_.problems().resolve(driver::problem::reload_refused);
}

void Gateway::report_refused_reload(const std::string& message) {
  core_.problems().replace_unlogged({driver::problem::reload_refused, message});
}

void Gateway::stop(std::function<void()> done) {
  core_.stop();
  archivist_.stop();
  if (broker_) {
    broker_->stop(std::move(done));
  } else {
    done();
  }
}

// The message itself is the subject, since a display's id is that of a claim by another gateway.
void Gateway::report_aliases(const std::vector<std::string>& messages) {
  for (const auto& message : messages)
    core_.problems().report_unlogged({driver::problem::display_shared, message}, message);
  for (const auto& message : config_.address_aliases) {
    if (std::ranges::count(messages, message) == 0)
      core_.problems().resolve(driver::problem::display_shared, message);
  }
}

void Gateway::apply(Config config, driver::Occasion occasion) {
  if (occasion == driver::Occasion::reload) {
    or_refuse(make_room_for_files(config));
    servers_.configure(config);
    log::info("planar2mqtt {}: the gateway {} has {} display{}", PLANAR2MQTT_VERSION, config.topics.gateway,
              config.displays.size(), config.displays.size() == 1 ? "" : "s");
  }
  archivist_.keep_for(config.history);
  GatewayFacts facts{config.topics.gateway, config.web && config.web->read_only, config.is_managed()};
  if (broker_) facts.broker = [this] { return broker_->state(); };
  feed_.configure(std::move(facts));
  if (broker_) broker_->configure(config);
  if (auto& problems = core_.problems(); config.empty_inventory.empty()) {
    problems.resolve(driver::problem::inventory_empty);
  } else {
    problems.report({driver::problem::inventory_empty,
                     fmt::format("{} has a header and no displays, as if half saved, so none is served and "
                                 "nothing is cleared; fill it in, and reload",
                                 config.empty_inventory)});
  }
  report_aliases(config.address_aliases);
  warn_of_what_is_forgotten(config);
  core_.configure(std::exchange(config.displays, {}), config.groups, config.agenda, occasion);
  // It has a copy of each display, and only an edit or a second look at site.json needs it.
  if (!config.is_managed() && config.site_file.failure.empty()) config.basis.reset();
  config_ = std::move(config);
  desk_.report_problems();
  release_free_memory();
}

}  // namespace planar::app
