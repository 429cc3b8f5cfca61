#include "app/config/display_list.hpp"

#include <unordered_map>

#include "app/config/display_keys.hpp"
#include "app/config/inventory.hpp"
#include "app/config/text_file.hpp"
#include "mqtt/api/topics.hpp"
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
    at.refuse(fmt::format("the id {} is already that of the {} {} ({})", id,
                          first.is_group ? "group" : "display", first.id, first.at->where()));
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
    auto& sharers = lines_[display.address.text()];
    for (const auto* other : sharers) {
      const auto refuse = [&](const std::string& why) {
        at.refuse(fmt::format("{} has the same address as {}; {}", display.id, other->id, why));
      };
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

}  // namespace

std::vector<driver::Settings> read_displays(const Node& root, const std::filesystem::path& folder) {
  DisplayReader reader(folder, root.find("defaults"));
  const auto* list = root.find("displays");
  if (!list) return {};
  Node inventory;
  if (list->shape == Node::Shape::scalar) {
    const auto file = (folder / list->scalar).lexically_normal();
    inventory = parse_inventory(list->value_or_refuse(read_text_file(file)), file.string());
    list = &inventory;
  }
  if (list->shape != Node::Shape::list)
    list->refuse("displays must be a list, each starting with `- id:`, or the name of a CSV file");
  if (list->items.size() > most_displays)
    list->items[most_displays]->refuse("a gateway takes 20,000 displays at most");

  std::vector<driver::Settings> displays;
  displays.reserve(list->items.size());  // so that none moves while `lines` points to it
  Names names;
  Lines lines;
  for (const auto& item : list->items) {
    const auto& display = displays.emplace_back(reader.read(*item));
    names.claim(display.id, false, *item);
    for (const auto& group : display.groups) names.claim(group, true, *item);
    lines.join(display, *item);
  }
  return displays;
}

}  // namespace planar::app
