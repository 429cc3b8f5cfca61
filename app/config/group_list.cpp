#include "app/config/group_list.hpp"

#include <set>

#include "app/config/display_keys.hpp"
#include "protocol/support/text.hpp"

namespace planar::app {
namespace {

constexpr std::size_t most_listed_groups = 2000;

}  // namespace

std::vector<driver::GroupSettings> read_listed_groups(const Node& node,
                                                      const std::vector<driver::Settings>& displays) {
  if (node.shape != Node::Shape::map)
    node.refuse("groups must be a map from each group's id to its keys, such as `wall: {name: Video wall}`");
  if (node.entries.size() > most_listed_groups) node.refuse("a gateway takes 2,000 listed groups at most");
  std::set<std::string> known;
  for (const auto& display : displays) known.insert(display.groups.begin(), display.groups.end());

  std::vector<driver::GroupSettings> groups;
  for (const auto& [key, keys] : node.entries) {
    auto& group = groups.emplace_back(driver::GroupSettings{read_id(*key, "a group's id")});
    if (!known.contains(group.id)) {
      const auto hint = known.empty() ? ""
                                      : "; the nearest that has members is " +
                                            text::nearest(group.id, {known.begin(), known.end()});
      key->refuse(fmt::format("no display is in the group {0}, so give each member `groups: [{0}]`{1}",
                              group.id, hint));
    }
    if (keys->shape != Node::Shape::nothing) keys->expect_keys("a group", {"name", "area"});
    if (const auto* name = keys->find("name")) group.name = name->label("name");
    if (const auto* area = keys->find("area")) group.area = area->label("area");
    if (group.name.empty()) group.name = group.id;
  }
  return groups;
}

}  // namespace planar::app
