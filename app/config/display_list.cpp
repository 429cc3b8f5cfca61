#include "app/config/display_list.hpp"

#include <algorithm>
#include <set>

#include "app/config/command_choices.hpp"
#include "app/config/display_claims.hpp"
#include "app/config/inventory.hpp"
#include "app/files/text_file.hpp"
#include "protocol/support/log.hpp"
#include "protocol/support/text.hpp"

namespace planar::app {
namespace {

// A display's own `entities` wins over that in `defaults`, and that over the one in `homeassistant`.
homeassistant::EntityChoices choose_entities(const Node& root, const Node& list, bool is_inventory,
                                             const std::vector<driver::Settings>& displays) {
  std::set<protocol::ProfilePtr> profiles;
  for (const auto& display : displays) profiles.insert(display.profile);
  homeassistant::EntityChoices choices;
  for (const auto* section : {root.find("homeassistant"), root.find("defaults")}) {
    const auto* node = section ? section->find("entities") : nullptr;
    if (node) choices.usual = read_command_choice(*node, "entities", {profiles.begin(), profiles.end()});
  }

  bool has_warned = false;
  for (std::size_t i = 0; i < displays.size(); ++i) {
    const auto* own = list.items[i]->find("entities");
    if (!own) continue;
    try {
      choices.own[displays[i].id] = read_command_choice(*own, "entities", {displays[i].profile});
    } catch (const UsageError& error) {
      // A spreadsheet may have a column of this name for a purpose of its own, and must still open.
      if (!is_inventory) throw;
      if (!std::exchange(has_warned, true)) log::warning("{}; such cells are left alone", error.what());
    }
  }
  return choices;
}

std::vector<driver::Settings> read_list(const Node& list, DisplayReader& reader) {
  if (list.items.size() > most_displays) list.items[most_displays]->refuse(too_many_displays);
  std::vector<driver::Settings> displays;
  displays.reserve(list.items.size());  // so that none moves while `claims` points to it
  DisplayClaims claims;
  for (const auto& item : list.items)
    claims.add(displays.emplace_back(reader.read(*item)), {*item, *item, *item});
  return displays;
}

ColumnTitles read_column_titles(const Node* columns) {
  ColumnTitles titles;
  if (!columns) return titles;
  columns->expect_keys("columns", display_key_names());
  std::set<std::string> seen;
  for (const auto& [key, title] : columns->entries) {
    titles[key->scalar] = title->label(key->scalar);
    if (titles[key->scalar].empty() || !seen.insert(text::comparison_key(title->scalar)).second)
      title->refuse("each key under `columns` needs a title of its own");
  }
  return titles;
}

// `node` is the file's name, or a map with that under `file`.
DisplayList read_inventory(const Node& root, const Node& node, DisplayReader& reader,
                           const std::filesystem::path& folder) {
  if (node.shape == Node::Shape::map) node.expect_keys("displays", {"file", "encoding", "columns"});
  const auto* under_key = node.find("file");
  const auto& name = under_key ? *under_key : node;
  const auto file = (folder / name.text("file")).lexically_normal().string();
  const auto* encoding = node.find("encoding");
  const auto text = name.value_or_refuse(read_text_file(
      file, {.name = encoding ? encoding->value_or_refuse(encoding_named(encoding->text("encoding"))) : "",
             .advice = ", or name its encoding, as in `displays: {file: FILE, encoding: windows-1251}`"}));
  DisplayList result;
  Node taken;
  const auto* defaults = root.find("defaults");
  const Inventory inventory(text, file, read_column_titles(node.find("columns")),
                            defaults && defaults->find("address"));
  inventory.read_with([&](const Node& list) {
    result.displays = read_list(list, reader);
    taken = list;
  });
  result.entities = choose_entities(root, taken, true, result.displays);
  if (result.displays.empty()) result.empty_inventory = file;
  return result;
}

}  // namespace

DisplayList read_displays(const Node& root, DisplayReader& reader, const std::filesystem::path& folder) {
  const Node none{.shape = Node::Shape::list};
  const auto& node = root.find("displays") ? *root.find("displays") : none;
  DisplayList result;
  if (node.shape == Node::Shape::list) {
    result.displays = read_list(node, reader);
    result.entities = choose_entities(root, node, false, result.displays);
  } else if (node.shape == Node::Shape::scalar || node.find("file")) {
    result = read_inventory(root, node, reader, folder);
  } else {
    node.refuse(
        "displays must be a list, each starting with `- id:`, or the name of a CSV file, alone or under "
        "`file`");
  }
  reader.check_default_states();
  return result;
}

}  // namespace planar::app
