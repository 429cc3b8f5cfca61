#include "homeassistant/discovery/entity_cache.hpp"

#include <algorithm>

#include "homeassistant/discovery/names.hpp"
#include "protocol/support/random_token.hpp"
#include "protocol/support/text.hpp"

namespace planar::homeassistant {
namespace {

constexpr std::size_t most_cache_entries = 8;

void make_format_string(std::string& json, const std::string& placeholder) {
  json = text::replace_all(json, "{", "{{");
  json = text::replace_all(json, "}", "}}");
  json = text::replace_all(json, placeholder, "{0}");
  json = text::replace_all(json, slug(placeholder), "{1}");
}

}  // namespace

std::vector<std::string> EntityCache::descriptions_of(const Device& device) {
  const auto& id = device.settings.id;
  const auto id_slug = slug(id);
  // An id such as `-` has an empty slug. Filling that in would leave two underscores side by side in each
  // entity id, where Home Assistant allows one.
  if (id_slug.empty()) return describe_entities(origin_, device);
  std::vector<std::string> entities;
  for (const auto& format : entry_for(device).formats)
    entities.push_back(fmt::format(fmt::runtime(format), id, id_slug));
  return entities;
}

const EntityCache::Entry& EntityCache::entry_for(const Device& device) {
  const auto& settings = device.settings;
  const auto found = std::ranges::find_if(entries_, [&](const Entry& entry) {
    return entry.profile == device.profile && entry.allow_guarded == settings.allow_guarded &&
           entry.input_names == settings.input_names && entry.entities == device.entities &&
           entry.is_scheduled == device.is_scheduled;
  });
  if (found != entries_.end()) return *found;
  if (entries_.size() == most_cache_entries) entries_.erase(entries_.begin());

  // The placeholder stands in for the display's id. It is random, so that no text of the user's contains it,
  // and has a capital letter, so that it differs from its own slug, which is replaced separately.
  const auto placeholder = 'Z' + random_token();
  // Other displays will share this entry, so it is built only from the settings that are the cache's key.
  const driver::Settings sample{.id = placeholder,

                                .allow_guarded = settings.allow_guarded,
                                .input_names = settings.input_names};
  auto formats =
      describe_entities(origin_, {sample, {}, device.profile, device.entities, device.is_scheduled});
  for (auto& format : formats) make_format_string(format, placeholder);
  return entries_.emplace_back(Entry{device.profile, sample.allow_guarded, sample.input_names,
                                     device.entities, device.is_scheduled, std::move(formats)});
}

}  // namespace planar::homeassistant
