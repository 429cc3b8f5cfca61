#include "app/config/page_displays.hpp"

#include "app/config/address_aliases.hpp"
#include "app/config/command_choices.hpp"
#include "app/files/json_nodes.hpp"
#include "protocol/support/text.hpp"

namespace planar::app {
namespace {

const Node& key_or_whole(const Node* display, std::string_view key) {
  const auto* node = display->find(key);
  return node ? *node : *display;
}

}  // namespace

std::string source_of_entry(const EntryName& name) {
  return fmt::format("{}, {}", site_file_name, name.path());
}

Node::Entry nodes_of_entry(const EntryName& name, const protocol::Json& keys) {
  const auto source = source_of_entry(name);
  return {std::make_shared<const Node>(node_of_json(name.id, source)),
          std::make_shared<const Node>(node_of_json(keys, source))};
}

driver::Settings read_page_display(const Node& node, DisplayReader& reader, const protocol::ReachPtr& reach) {
  for (const auto* key : {"profile", "allow_guarded"}) {
    if (const auto* given = node.find(key))
      given->refuse(fmt::format("only the configuration's file may set {}", key), Mistake::Cause::forbidden);
  }
  const auto& address = key_or_whole(&node, "address");
  if (text::trim(address.scalar).starts_with('.'))
    address.refuse("give a serial port's whole path, such as /dev/ttyUSB0", Mistake::Cause::forbidden);
  auto display = reader.read(node);
  if (const auto allowed = reach->check(display.address); !allowed)
    address.refuse(allowed.error(), Mistake::Cause::forbidden);
  display.reach = reach;
  display.hold_is_the_pages = node.find("hold") != nullptr;
  return display;
}

std::string describe_taken_place(const driver::Settings& other) {
  if (!other.is_the_pages())
    return fmt::format("this is the address of {}, which the configuration's file defines", other.id);
  return fmt::format(
      "this is the address of {}, which has it as {}; for two displays on one line, write it alike", other.id,
      other.address.text());
}

PageDisplays::PageDisplays(const SiteBasis& basis, SceneIds scenes)
    : basis_(basis), reader_(basis.reader), elsewhere_(command_line_map()) {
  reader_.know_of(std::move(scenes));
  for (const auto& display : basis.list.displays) {
    claims_.add(display, {elsewhere_, elsewhere_, elsewhere_});
    locked_ids_.insert(text::lower(display.id));
    for (const auto& group : display.groups) locked_ids_.insert(text::lower(group));
    first_at_.try_emplace(place_reached_by(display.address), &display);
  }
}

const driver::Settings& PageDisplays::add(const Node::Ptr& node, homeassistant::EntityChoices& entities) {
  const auto& id = key_or_whole(node.get(), "id");
  if (locked_ids_.contains(text::lower(id.scalar)))
    id.refuse(fmt::format("the configuration's file has the id {} too, and that wins", id.scalar),
              Mistake::Cause::locked);
  if (basis_.list.displays.size() + displays_.size() == most_displays) node->refuse(too_many_displays);
  auto& display = displays_.emplace_back(read_page_display(*node, reader_, basis_.reach));
  std::optional<homeassistant::EntityChoice> own_entities;
  try {
    if (const auto* own = node->find("entities"))
      own_entities = read_command_choice(*own, "entities", {display.profile});
    check_place(display, key_or_whole(node.get(), "address"));
    claims_.add(display, {id, key_or_whole(node.get(), "groups"), key_or_whole(node.get(), "address")});
  } catch (const Mistake&) {
    displays_.pop_back();
    throw;
  }
  nodes_.push_back(node);
  first_at_.try_emplace(place_reached_by(display.address), &display);
  if (own_entities) entities.own[display.id] = std::move(*own_entities);
  return display;
}

// Even under another monitor id, a second entry could be a way round a locked display's holds.
void PageDisplays::check_place(const driver::Settings& display, const Node& address) const {
  const auto found = first_at_.find(place_reached_by(display.address));
  if (found == first_at_.end()) return;
  const auto& other = *found->second;
  if (!other.is_the_pages()) address.refuse(describe_taken_place(other), Mistake::Cause::locked);
  if (other.address != display.address) address.refuse(describe_taken_place(other));
}

}  // namespace planar::app
