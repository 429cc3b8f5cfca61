#include "mqtt/bridge.hpp"

#include "protocol/log.hpp"

namespace planar::mqtt {
namespace {

// `online` waits for fresh states, or Home Assistant would show the last run's. But not for long.
constexpr Duration longest_wait_for_states = 2s;

}  // namespace

Bridge::Bridge(boost::asio::io_context& io, const BridgeSettings& settings, driver::Fleet& fleet,
               driver::Environment& environment)
    : topics_(settings.topics),
      version_(settings.version),
      fleet_(fleet),
      environment_(environment),
      client_(io, with_client_id(settings.broker), retained_message(topics_.gateway_availability(), offline),
              *this),
      reader_(io, client_, topics_.of_gateway(topics_.gateway, "mark"), token_),
      peers_(topics_),
      twins_(io, client_, topics_, token_),
      router_(client_, fleet, environment.statistics, peers_, topics_, settings.reserved_root),
      publisher_(client_, topics_),
      sweeper_(io, client_, reader_, fleet, peers_, twins_, topics_,
               [this](std::string_view id) {
                 return extension_ ? extension_->retained_topics(id) : std::vector<std::string>{};
               }),
      models_(io, fleet, publisher_, sweeper_),
      announce_anyway_(io, [this] {
        if (stage_ == Stage::publishing) announce();
      }) {
  environment.observers.push_back(this);
  environment.observers.push_back(&publisher_);
  environment.observers.push_back(&models_);
}

void Bridge::extend(Extension& extension) {
  extension_ = &extension;
  models_.extend(extension);
  environment_.observers.push_back(&extension);
}

void Bridge::reconfigure(BrokerSettings broker) { client_.reconfigure(with_client_id(std::move(broker))); }

void Bridge::fleet_changed() {
  for (const auto& id : std::exchange(removed_, {})) sweeper_.suspect(id);
  models_.forget_the_removed();
  if (stage_ == Stage::announced) announce();
  check_claims();
}

void Bridge::stop(std::function<void()> done) {
  stage_ = Stage::stopping;
  reader_.disconnected();
  sweeper_.disconnected();
  client_.send(retained_message(topics_.gateway_availability(), offline));
  for (const auto* display : fleet_.displays()) {
    const bool ours_alone = !peers_.claimant_of(display->id()) && !twins_.has_twin();
    if (ours_alone) client_.send(retained_message(topics_.availability(display->id()), offline));
  }
  client_.drain(std::move(done));
}

void Bridge::connected() {
  if (stage_ == Stage::stopping) return;
  stage_ = Stage::surveying;
  router_.connected();
  twins_.connected();
  reader_.connected();
  peers_.clear();
  for (const auto& filter : peers_.filters()) client_.subscribe(filter);
  if (has_surveyed_) {
    start_publishing();
    return;
  }
  // Nothing is published over the last run's info until it has been read.
  reader_.read({{topics_.info("+")},
                [this](const Message& info) { survey(info); },
                [this](bool) { start_publishing(); }});
}

void Bridge::disconnected() {
  if (stage_ != Stage::stopping) stage_ = Stage::away;
  reader_.disconnected();
  sweeper_.disconnected();
  if (extension_) extension_->disconnected();
}

void Bridge::stalled() {
  if (stage_ == Stage::publishing || stage_ == Stage::announced) start_publishing();
}

void Bridge::received(const Message& message) {
  if (router_.take(message) || stage_ == Stage::stopping || reader_.take(message) || twins_.take(message))
    return;
  if (peers_.take(message)) {
    check_claims();
  } else if (message.topic == topics_.gateway_availability()) {
    // The will of a connection that died unnoticed can come long after we are back.
    if (stage_ == Stage::announced && message.payload != online && !message.retained) announce();
  } else if (extension_) {
    extension_->received(message);
  }
}

std::optional<Message> Bridge::next_in_backlog() {
  if (stage_ != Stage::publishing && stage_ != Stage::announced) return std::nullopt;
  if (auto message = publisher_.next()) return message;
  if (stage_ == Stage::publishing && undecided_.empty()) announce();
  return extension_ ? extension_->next_in_backlog() : std::nullopt;
}

void Bridge::display_added(const driver::DisplayState& display) { undecided_.insert(display.id()); }

void Bridge::availability_changed(const driver::DisplayState& display) { undecided_.erase(display.id()); }

void Bridge::display_removed(const driver::DisplayState& display) {
  undecided_.erase(display.id());
  removed_.push_back(display.id());
}

// With a fixed client id, two gateways of one name would only throw each other off the broker.
BrokerSettings Bridge::with_client_id(BrokerSettings broker) const {
  if (broker.client_id.empty()) broker.client_id = fmt::format("planar2mqtt-{}-{}", topics_.gateway, token_);
  return broker;
}

void Bridge::survey(const Message& info) {
  const std::string id(topics_.levels(info.topic).front());
  const auto earlier = parse_info(info.payload);
  if (const auto* display = fleet_.find(id)) {
    fleet_.recall(id, earlier.identity);
    models_.compare(*display, earlier.identity);
  } else if (earlier.gateway == topics_.gateway && is_valid_id(id)) {
    sweeper_.suspect(id);
  }
}

void Bridge::start_publishing() {
  stage_ = Stage::publishing;
  has_surveyed_ = true;
  for (const auto* display : fleet_.displays()) publisher_.publish_again(*display);
  if (extension_) extension_->connected();
  sweeper_.connected();
  announce_anyway_.set_in(longest_wait_for_states);
  client_.wake();
}

void Bridge::announce() {
  stage_ = Stage::announced;
  GatewayInfo info{version_, {}, fleet_.groups()};
  for (const auto* display : fleet_.displays()) info.displays.push_back(display->id());
  // The claims go first, so that no peer takes the last run's for ours.
  client_.send(retained_message(topics_.gateway_info(), gateway_info_payload(info)));
  client_.send(retained_message(topics_.gateway_availability(), online));
}

void Bridge::check_claims() {
  std::erase_if(contested_, [&](const std::string& id) { return !fleet_.find(id); });
  for (const auto* display : fleet_.displays()) {
    const auto* rival = peers_.claimant_of(display->id());
    if (rival && contested_.insert(display->id()).second) {
      log::warning("{}: also claimed by the gateway {}; a display belongs in one configuration only",
                   display->id(), *rival);
    } else if (!rival && contested_.erase(display->id()) > 0) {
      log::info("{}: no longer claimed by another gateway", display->id());
      publisher_.publish_again(*display);
      if (extension_) extension_->publish_again(*display);
    }
  }
}

}  // namespace planar::mqtt
