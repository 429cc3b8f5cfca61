#include "mqtt/publish/gateway_publisher.hpp"

namespace planar::mqtt {
namespace {

// `online` waits up to this long for fresh states, or Home Assistant would show those of the last run.
constexpr Duration longest_wait_for_states = 2s;
// The info of a large fleet is long, so changes that come close together are published as one message.
constexpr Duration time_to_gather_changes = 100ms;

}  // namespace

void GatewayPublisher::disconnected() {
  stage_ = Stage::away;
  announce_.cancel();
  update_.cancel();
}

void GatewayPublisher::stopping() {
  auto& connection = hub_.connection();
  connection.send(retained_message(topics_.gateway_availability(), offline));
  if (sources_.twins.may_have_twin()) return;
  for (const auto* display : sources_.fleet.displays()) {
    if (!sources_.peers.claimant_of(display->id()))
      connection.send(retained_message(topics_.availability(display->id()), offline));
  }
}

// Publishes our topics again if they are overwritten. The broker may publish the will of a connection that
// died unnoticed long after we have reconnected.
void GatewayPublisher::received(const Message& message) {
  if (stage_ != Stage::announced || message.replayed) return;
  if ((message.topic == topics_.gateway_availability() && message.payload != online) ||
      (message.topic == topics_.gateway_info() && message.payload.empty())) {
    announce();
  }
}

std::optional<Message> GatewayPublisher::next_in_backlog() {
  if (stage_ == Stage::publishing && undecided_.empty() && !sources_.roster.is_looking()) announce();
  return std::nullopt;
}

void GatewayPublisher::publish_everything() {
  stage_ = Stage::publishing;
  announce_.set_within(longest_wait_for_states);
}

void GatewayPublisher::publish_topic(const std::string& topic, std::string_view /*id*/) {
  if (stage_ == Stage::announced &&
      (topic == topics_.gateway_info() || topic == topics_.gateway_availability()))
    announce_.set_within(time_to_gather_changes);
}

void GatewayPublisher::fleet_changed() {
  if (stage_ == Stage::announced) announce();
}

void GatewayPublisher::gateway_info_changed() {
  if (stage_ == Stage::announced) update_.set_within(time_to_gather_changes);
}

void GatewayPublisher::announce() {
  stage_ = Stage::announced;
  announce_.cancel();
  // The info goes before `online`, so that no other gateway takes the last run's list of displays for this
  // run's.
  published_info_ = 0;
  publish_info();
  hub_.connection().send(retained_message(topics_.gateway_availability(), online));
}

void GatewayPublisher::publish_info() {
  GatewayInfo info{.version = version_,
                   .groups = sources_.fleet.groups(),
                   .problems = hub_.problems().list(),
                   .old_requests = sources_.requests.old_ones(),
                   .peers = sources_.peers.names(),
                   .leaving = sources_.sweeper.leaving(),
                   .published_groups = sources_.group_claims.held(),
                   .leaving_groups = sources_.group_claims.leaving(),
                   .has_snapshots = sources_.snapshots.may_be_on_broker()};
  for (const auto* display : sources_.fleet.displays()) info.displays.push_back(display->id());
  const auto payload = gateway_info_payload(info);
  if (std::exchange(published_info_, digest(payload)) != digest(payload))
    hub_.connection().send(retained_message(topics_.gateway_info(), payload));
}

}  // namespace planar::mqtt
