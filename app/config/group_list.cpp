#include "app/config/group_list.hpp"

#include "app/config/display_keys.hpp"
#include "protocol/support/text.hpp"

namespace planar::app {

driver::GroupSettings read_listed_group(const Node::Entry& entry, const std::set<std::string>& known) {
  const auto& [key, keys] = entry;
  driver::GroupSettings group{read_id(*key, "a group's id")};
  if (!known.contains(group.id)) {
    const auto hint = known.empty() ? ""
                                    : "; the nearest that has members is " +
                                          text::nearest(group.id, {known.begin(), known.end()});
    key->refuse(
        fmt::format("no display is in the group {0}, so give each member `groups: [{0}]`{1}", group.id, hint),
        Mistake::Cause::dangling);
  }
  if (keys->shape != Node::Shape::nothing) keys->expect_keys("a group", {"name", "area"});
  if (const auto* name = keys->find("name")) group.name = name->label("name");
  if (const auto* area = keys->find("area")) group.area = area->label("area");
  if (group.name.empty()) group.name = group.id;
  return group;
}

}  // namespace planar::app
