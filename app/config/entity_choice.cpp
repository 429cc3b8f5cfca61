#include "app/config/entity_choice.hpp"

#include "protocol/profile/catalog.hpp"
#include "protocol/support/text.hpp"

namespace planar::app {
namespace {

constexpr std::size_t most_added_entities = 512;

}  // namespace

homeassistant::EntityChoice read_entity_choice(const Node& node) {
  // ALL is a command too, which a list can name.
  const auto word = node.shape == Node::Shape::scalar ? text::lower(text::trim(node.scalar)) : "";
  if (word == "all") return {};
  homeassistant::EntityChoice choice{.is_all = false};
  if (word == "everyday") return choice;
  if (node.shape == Node::Shape::map || node.items.size() > most_added_entities)
    node.refuse("entities must be all, everyday, or a list of up to 512 commands, such as [CON, MON_ON]");
  for (const auto* item : node.one_or_many())
    choice.added.push_back(text::upper(text::trim(item->text("a command"))));
  return choice;
}

void check_entity_choice(const Node& node, const std::vector<protocol::ProfilePtr>& own_profiles) {
  for (const auto& word : read_entity_choice(node).added) {
    const auto has_it = [&](const protocol::ProfilePtr& profile) {
      return profile && profile->find_by_code_or_name(word);
    };
    if (std::ranges::any_of(own_profiles, has_it) ||
        std::ranges::any_of(protocol::models(), has_it, &protocol::Model::profile))
      continue;
    node.refuse(fmt::format(
        "entities must be all, everyday, or a list of commands, and {} is no command; `planar2mqtt commands` "
        "lists them",
        text::quoted(word)));
  }
}

}  // namespace planar::app
