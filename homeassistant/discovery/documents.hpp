// The documents that announce a display to Home Assistant, derived from its profile.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "driver/state/identity.hpp"
#include "driver/state/settings.hpp"
#include "homeassistant/discovery/origin.hpp"

namespace planar::homeassistant {

struct Device {
  const driver::Settings& settings;
  driver::Identity identity{};
  // Null until the display is identified, and until then it has only its power, and the entities that the
  // gateway adds.
  const protocol::Profile* profile = nullptr;
  EntityChoice entities{};
  bool is_scheduled = false;
};

std::string device_topic(const Origin& origin, std::string_view id);

// Every topic on which a display may be announced, the device's own first. They depend on nothing but the
// id, so that a display which has left the configuration can still be cleared.
std::vector<std::string> discovery_topics(const Origin& origin, std::string_view id);

// Describes the display's entities, as one JSON object for each of discovery_topics(). The text is empty for
// a topic that has nothing to announce.
std::vector<std::string> describe_entities(const Origin& origin, const Device& device);

// Completes the result of describe_entities() by adding the device, origin and availability to each object.
// The same arguments give the same bytes.
std::vector<std::string> discovery_documents(const Origin& origin, const Device& device,
                                             std::vector<std::string> entities);

// If `previous` has entities that `next` lacks, returns the document to send before `next` so that Home
// Assistant removes them. `previous` comes from the broker, and may be any text.
std::optional<std::string> removal_document(std::string_view previous, std::string_view next);

// The size of the largest document that these displays need, whichever model they turn out to be.
std::size_t largest_document_size(const Origin& origin, std::vector<driver::Settings> displays);

// 0 for text that is no discovery document.
std::size_t count_entities(std::string_view document);

}  // namespace planar::homeassistant
