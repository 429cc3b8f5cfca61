#include "mqtt/publish/gateway_publisher.hpp"

namespace planar::mqtt {
namespace {

// `online` waits up to this long for fresh states, or Home Assistant would show those of the last run.
constexpr Duration longest_wait_for_states = 2s;
// The info of a large fleet is long, so changes that come close together are published as one message.
constexpr Duration time_to_gather_changes = 100ms;

}  // namespace

GatewayPublisher::GatewayPublisher(Hub& hub, std::string version, Sources sources)
    : Feature(hub), version_(std::move(version)), sources_(sources) {
  hub.calls.gateway_info_changed = [this] { documents_.changed("", time_to_gather_changes); };
  // The registry comes to this rank once all that `online` vouches for has been sent.
  const auto announce_if_due = [this]() -> std::optional<Message> {
    if (stage_ == Stage::awaiting_states && undecided_.empty() && !sources_.identities.is_looking())
      announce();
    return std::nullopt;
  };
  const auto await_states = [this](const Scope& scope) {
    if (scope.id) return;
    stage_ = Stage::awaiting_states;
    deadline_.set_within(longest_wait_for_states);
  };
  hub.registry().add(Rank::online, {announce_if_due, await_states});
}

void GatewayPublisher::disconnected() {
  stage_ = Stage::away;
  deadline_.cancel();
}

void GatewayPublisher::stopping() {
  auto& connection = hub_.connection();
  connection.send(retained_message(topics_.gateway_availability(), offline));
  if (sources_.twins.may_have_twin()) return;
  for (const auto* display : fleet_.displays()) {
    if (sources_.peers.claimants_of(display->id()).empty())
      connection.send(retained_message(topics_.availability(display->id()), offline));
  }
}

// Publishes our topics again if they are overwritten. The broker may publish the will of a connection that
// died unnoticed long after we have reconnected.
void GatewayPublisher::received(const Message& message) {
  if (stage_ != Stage::announced || message.replayed) return;
  if ((message.topic == topics_.gateway_availability() && message.payload != online) ||
      (message.topic == topics_.gateway_info() && message.payload.empty())) {
    documents_.resend({""});
  }
}

void GatewayPublisher::announce() {
  stage_ = Stage::announced;
  deadline_.cancel();
  documents_.changed("");
}

std::vector<Message> GatewayPublisher::draft() {
  if (stage_ != Stage::announced) return {};
  GatewayInfo info{.version = version_,
                   .places = "",
                   .groups = fleet_.groups(),
                   .problems = hub_.problems().list(),
                   .old_requests = sources_.requests.old_ones(),
                   .peers = sources_.peers.names(),
                   .leaving = sources_.sweeper.leaving(),
                   .published_groups = sources_.group_claims.held(),
                   .leaving_groups = sources_.group_claims.leaving(),
                   .standing_by = sources_.display_claims.standing_by(),
                   .has_snapshots = sources_.snapshots.may_be_on_broker(),
                   .has_scenes = sources_.programmes.may_be_on_broker(),
                   .has_numbers = sources_.group_claims.may_have_numbers_on_broker()};
  for (const auto* display : fleet_.displays()) {
    info.displays.push_back(display->id());
    *info.places += place_code(display->settings());
  }
  const auto payload = gateway_info_payload(info);
  sources_.last_run.note_published(payload);
  sources_.display_claims.note_announcement();
  // The info goes before `online`, so that no other gateway takes the last run's list of displays for this
  // run's.
  return {retained_message(topics_.gateway_info(), payload),
          retained_message(topics_.gateway_availability(), online)};
}

}  // namespace planar::mqtt
