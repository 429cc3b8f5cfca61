#include "app/config/display_list.hpp"

#include <algorithm>
#include <set>
#include <unordered_map>

#include "app/config/display_keys.hpp"
#include "app/config/entity_choice.hpp"
#include "app/config/inventory.hpp"
#include "app/files/text_file.hpp"
#include "driver/state/time_zone.hpp"
#include "mqtt/api/topics.hpp"
#include "protocol/support/log.hpp"
#include "protocol/support/text.hpp"

namespace planar::app {
namespace {

// Checks that ids are unique. Displays and groups share one set of ids, and upper and lower case are alike.
class Names {
 public:
  void claim(const std::string& id, bool is_group, const Node& at) {
    if (text::lower(id) == mqtt::gateway_level) at.refuse(fmt::format("the id {} is reserved", id));
    const auto [entry, is_new] = claims_.try_emplace(text::lower(id), Claim{id, is_group, &at});
    const auto& first = entry->second;
    if (is_new || (is_group && first.is_group && id == first.id)) return;
    at.refuse(fmt::format("the id {} is already that of the {} {} ({}){}", id,
                          first.is_group ? "group" : "display", first.id, first.at->where(),
                          is_group ? ", so a group can't have it" : ""));
  }

 private:
  struct Claim {
    std::string id;
    bool is_group;
    const Node* at;
  };
  std::unordered_map<std::string, Claim> claims_;
};

// Displays with one address share a line, and are told apart by their monitor ids.
class Lines {
 public:
  void join(const driver::Settings& display, const Node& at) {
    auto& sharers = lines_[protocol::Address{display.address.location, display.address.port}.text()];
    for (const auto* other : sharers) {
      const auto refuse = [&](const std::string& why) {
        at.refuse(fmt::format("{} has the same address as {}; {}", display.id, other->id, why));
      };
      if (display.address != other->address)
        refuse("both must reach it in the same way, such as by telnet://");
      if (!display.monitor_id || !other->monitor_id || display.monitor_id == other->monitor_id)
        refuse("displays that share a line each need a monitor_id of their own");
      for (const auto* profile : {display.profile.get(), other->profile.get()}) {
        if (profile && profile->obeys_every_id)
          refuse(
              fmt::format("an {} display obeys every monitor id, so it can't share a line", profile->family));
      }
    }
    sharers.push_back(&display);
  }

 private:
  std::unordered_map<std::string, std::vector<const driver::Settings*>> lines_;
};

// A display's own `entities` wins over that in `defaults`, and that over the one in `homeassistant`.
homeassistant::EntityChoices choose_entities(const Node& root, const Node& list, bool is_inventory,
                                             const std::vector<driver::Settings>& displays) {
  std::set<protocol::ProfilePtr> profiles;
  for (const auto& display : displays) profiles.insert(display.profile);
  homeassistant::EntityChoices choices;
  for (const auto* section : {root.find("homeassistant"), root.find("defaults")}) {
    const auto* node = section ? section->find("entities") : nullptr;
    if (!node) continue;
    check_entity_choice(*node, {profiles.begin(), profiles.end()});
    choices.usual = read_entity_choice(*node);
  }

  bool has_warned = false;
  for (std::size_t i = 0; i < displays.size(); ++i) {
    const auto* own = list.items[i]->find("entities");
    if (!own) continue;
    try {
      check_entity_choice(*own, {displays[i].profile});
      choices.own[displays[i].id] = read_entity_choice(*own);
    } catch (const UsageError& error) {
      // A spreadsheet may have a column of this name for a purpose of its own, and must still open.
      if (!is_inventory) throw;
      if (!std::exchange(has_warned, true)) log::warning("{}; such cells are left alone", error.what());
    }
  }
  return choices;
}

void warn_of_doubtful_time_zone(const std::vector<driver::Settings>& displays) {
  const auto follows_host = [](const driver::Settings& display) {
    return display.sync_clock && display.timezone.empty();
  };
  if (std::ranges::none_of(displays, follows_host)) return;
  if (const auto now = driver::local_time({}, std::chrono::system_clock::now()); !now) {
    log::warning("sync_clock writes nothing for now, since {}", now.error());
  } else if (driver::host_zone_is_utc_by_default()) {
    log::warning(
        "sync_clock sets displays to UTC, which is this host's time zone; for another, or to end this "
        "warning, set `timezone` or TZ");
  }
}

std::vector<driver::Settings> read_list(const Node& list, DisplayReader& reader) {
  if (list.items.size() > most_displays)
    list.items[most_displays]->refuse("a gateway takes 20,000 displays at most");
  std::vector<driver::Settings> displays;
  displays.reserve(list.items.size());  // so that none moves while `lines` points to it
  Names names;
  Lines lines;
  for (const auto& item : list.items) {
    const auto& display = displays.emplace_back(reader.read(*item));
    names.claim(display.id, false, *item);
    for (const auto& group : display.groups) names.claim(group, true, *item);
    lines.join(display, *item);
  }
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

DisplayList read_displays(const Node& root, const std::filesystem::path& folder) {
  DisplayReader reader(folder, root.find("defaults"), root.find("scenes"));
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
  warn_of_doubtful_time_zone(result.displays);
  return result;
}

}  // namespace planar::app
