#include "homeassistant/discovery/entity_cache.hpp"

#include <algorithm>

#include "homeassistant/discovery/names.hpp"
#include "protocol/support/random_token.hpp"

namespace planar::homeassistant {
namespace {

constexpr std::size_t most_stencils = 8;

std::string replaced(std::string_view text, std::string_view from, std::string_view to) {
  std::string result;
  result.reserve(text.size());
  for (auto at = text.find(from); at != std::string_view::npos; at = text.find(from)) {
    result.append(text.substr(0, at)).append(to);
    text.remove_prefix(at + from.size());
  }
  return result.append(text);
}

}  // namespace

// Random, so that no text of the user's holds it, and with a capital, so that its slug differs from it.
Stencils::Stencils(const Origin& origin) : origin_(origin), stand_in_('Z' + random_token()) {}

std::vector<std::string> Stencils::entities_of(const Device& device) {
  const auto& id = device.settings.id;
  // An id such as `-` leaves no gap to fill in an entity's id.
  if (slug(id).empty()) return describe_entities(origin_, device);
  auto entities = stencil_for(device).entities;
  for (auto& text : entities) text = replaced(replaced(text, stand_in_, id), slug(stand_in_), slug(id));
  return entities;
}

const Stencils::Stencil& Stencils::stencil_for(const Device& device) {
  const auto& settings = device.settings;
  const auto found = std::ranges::find_if(stencils_, [&](const Stencil& stencil) {
    return stencil.profile == device.profile && stencil.allow_guarded == settings.allow_guarded &&
           stencil.input_names == settings.input_names;
  });
  if (found != stencils_.end()) return *found;
  if (stencils_.size() == most_stencils) stencils_.erase(stencils_.begin());
  // With nothing but what it is looked up by.
  const driver::Settings of_kind{
      .id = stand_in_, .allow_guarded = settings.allow_guarded, .input_names = settings.input_names};
  stencils_.push_back({device.profile, of_kind.allow_guarded, of_kind.input_names,
                       describe_entities(origin_, {of_kind, {}, device.profile})});
  return stencils_.back();
}

}  // namespace planar::homeassistant
