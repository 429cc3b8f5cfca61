// The documents that announce a display to Home Assistant, derived from its profile.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "driver/state/identity.hpp"
#include "driver/state/settings.hpp"
#include "mqtt/api/topics.hpp"

namespace planar::homeassistant {

// What all the devices of one gateway have in common.
struct Origin {
  mqtt::Topics topics{};
  std::string prefix = "homeassistant";
  std::string version{};
  int qos = 0;
};

struct Device {
  const driver::Settings& settings;
  driver::Identity identity{};
  const protocol::Profile* profile = nullptr;  // null until the display is identified: power alone
};

std::string device_topic(const Origin& origin, std::string_view id);

// Every topic on which a display may be announced, the device's own first. They depend on nothing but the
// id, so that a display which has left the configuration can still be cleared.
std::vector<std::string> discovery_topics(const Origin& origin, std::string_view id);

// One JSON object for each of discovery_topics(), and an empty text where there is nothing to announce.
std::vector<std::string> describe_entities(const Origin& origin, const Device& device);

// Makes documents of those, by adding the device. The same arguments give the same bytes.
std::vector<std::string> discovery_documents(const Origin& origin, const Device& device,
                                             std::vector<std::string> entities);

// Where `previous`, which may be any text, has entities that `next` lacks: the document to send between
// them, so that Home Assistant removes those entities.
std::optional<std::string> removal_document(std::string_view previous, std::string_view next);

// The size of the largest document that these displays need, whichever model they turn out to be.
std::size_t largest_document_size(const Origin& origin, std::vector<driver::Settings> displays);

// 0 for text that is no discovery document.
std::size_t count_entities(std::string_view document);

}  // namespace planar::homeassistant
