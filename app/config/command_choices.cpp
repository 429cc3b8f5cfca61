#include "app/config/command_choices.hpp"

#include "protocol/profile/catalog.hpp"
#include "protocol/support/text.hpp"

namespace planar::app {
namespace {

constexpr std::size_t most_added_commands = 512;

bool is_any_models_command(const std::string& word, const std::vector<protocol::ProfilePtr>& own_profiles) {
  const auto has_it = [&](const protocol::ProfilePtr& profile) {
    return profile && profile->find_by_code_or_name(word);
  };
  return std::ranges::any_of(own_profiles, has_it) ||
         std::ranges::any_of(protocol::models(), has_it, &protocol::Model::profile);
}

}  // namespace

protocol::CommandChoice read_unchecked_choice(const Node& node, std::string_view key) {
  // ALL is a command too, which a list can name.
  const auto whole = node.shape == Node::Shape::scalar ? text::lower(text::trim(node.scalar)) : "";
  if (whole == "all") return {};
  protocol::CommandChoice choice{.is_all = false};
  if (whole == "everyday") return choice;
  if (node.shape == Node::Shape::map || node.items.size() > most_added_commands)
    node.refuse(
        fmt::format("{} must be all, everyday, or a list of up to 512 commands, such as [CON, MON_ON]", key));
  for (const auto* item : node.one_or_many())
    choice.added.push_back(text::upper(text::trim(item->text("a command"))));
  // Every list has those.
  std::erase(choice.added, "EVERYDAY");
  if (key == "states" && std::ranges::count(choice.added, "ALL") > 0)
    node.refuse(
        "in a list, ALL is the factory reset, which has no state; for every state, write `states: all`");
  return choice;
}

protocol::CommandChoice read_command_choice(const Node& node, std::string_view key,
                                            const std::vector<protocol::ProfilePtr>& own_profiles) {
  auto choice = read_unchecked_choice(node, key);
  for (const auto& word : choice.added) {
    if (is_any_models_command(word, own_profiles)) continue;
    node.refuse(fmt::format(
        "{} must be all, everyday, or a list of commands, and {} is no command; `planar2mqtt commands MODEL` "
        "lists them",
        key, text::quoted(word)));
  }
  return choice;
}

}  // namespace planar::app
