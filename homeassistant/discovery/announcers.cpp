#include "homeassistant/discovery/announcers.hpp"

#include "homeassistant/discovery/gateway_document.hpp"
#include "homeassistant/discovery/names.hpp"

namespace planar::homeassistant {
namespace {

// Home Assistant uses this one whatever its discovery prefix is, unless it is told otherwise.
constexpr std::string_view usual_birth_topic = "homeassistant/status";

}  // namespace

Announcers::Announcers(mqtt::FrontEnd& front_end, Origin origin)
    : Feature(front_end.hub()),
      origin_(std::move(origin)),
      gateway_(
          hub_.registry(), hub_.timers(), mqtt::Rank::gateway_discovery,
          [this](const std::string&) {
            return std::vector{mqtt::retained_message(gateway_topic(origin_), gateway_document(origin_))};
          }),
      groups_(hub_, front_end.groups(), origin_),
      displays_(hub_, front_end.states(), origin_) {
  hub_.registry().add_layout({[this](std::string_view topic) { return id_in(topic); },
                              [this](std::string_view id) { return discovery_topics(origin_, id); }});
  front_end.add(groups_);
  front_end.add(displays_);
  gateway_.changed("");
}

void Announcers::choose_entities(EntityChoices entities) {
  const auto before = std::exchange(origin_.entities, std::move(entities));
  for (const auto* display : fleet_.displays()) {
    if (origin_.entities.of(display->id()) != before.of(display->id())) displays_.labels_changed(*display);
  }
}

void Announcers::fleet_changed() {
  auto scenes = hub_.core().agenda().scene_ids();
  if (scenes == origin_.scenes) return;
  origin_.scenes = std::move(scenes);
  displays_.scenes_changed();
}

void Announcers::connected() {
  hub_.connection().subscribe(origin_.birth_topic());
  if (origin_.birth_topic() != usual_birth_topic)
    hub_.connection().subscribe_if_allowed(std::string(usual_birth_topic));
}

void Announcers::received(const mqtt::Message& message) {
  if (message.replayed || message.payload != mqtt::online) return;
  if (message.topic != usual_birth_topic && message.topic != origin_.birth_topic()) return;
  for (auto* documents : {&gateway_, &groups_.documents(), &displays_.documents()})
    documents->resend(mqtt::everything);
}

std::string_view Announcers::id_in(std::string_view topic) const {
  constexpr std::string_view ending = "/config";
  if (!mqtt::is_within(topic, origin_.prefix) || !topic.ends_with(ending)) return {};
  topic.remove_suffix(ending.size());
  const auto device = topic.substr(topic.rfind('/') + 1);
  const auto before_id = device_identifier(origin_.topics, "");
  return device.starts_with(before_id) ? device.substr(before_id.size()) : std::string_view{};
}

}  // namespace planar::homeassistant
