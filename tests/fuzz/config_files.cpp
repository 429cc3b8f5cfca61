#include <algorithm>
#include <set>

#include "app/config/config.hpp"
#include "app/config/inventory.hpp"
#include "app/files/text_file.hpp"
#include "app/files/yaml_document.hpp"
#include "protocol/support/text.hpp"
#include "tests/fuzz/targets.hpp"
#include "tests/harness/cpp/scratch.hpp"

namespace planar::testing {
namespace {

// A configuration names files to open, and the fuzzer must stay in its own folder.
bool may_lead_elsewhere(const app::Node& node) {
  return node.scalar.starts_with('/') || node.scalar.starts_with("file:") ||
         node.scalar.find("..") != std::string::npos ||
         std::ranges::any_of(node.items, [](const auto& item) { return may_lead_elsewhere(*item); }) ||
         std::ranges::any_of(node.entries, [](const auto& entry) {
           return entry.key->scalar != "address" && may_lead_elsewhere(*entry.value);
         });
}

std::filesystem::path own_folder() {
  static const Scratch empty;
  return empty.folder();
}

void read_file_text(std::string_view input, void (*read)(const std::string& text)) {
  const auto text = app::decode_text(std::string(input));
  if (!text) return;
  try {
    read(*text);
  } catch (const app::UsageError& error) {
    require(std::string_view(error.what()).find("saved") != std::string_view::npos,
            "an error names the file");
  }
}

void check_config(const app::Node& root) {
  if (may_lead_elsewhere(root)) return;
  const auto config = read_config(root, own_folder());
  std::set<std::string> ids;
  for (const auto& display : config.displays) {
    require(mqtt::is_valid_id(display.id) && ids.insert(display.id).second,
            "each display has an id of its own");
    require(std::ranges::all_of(display.groups, mqtt::is_valid_id), "a group can stand in a topic");
  }
  require(config.topics.base.find_first_of("+#") == std::string::npos, "the base topic has no wildcard");
  const auto& web = config.web;
  require(!web || web->ingress || !web->password.empty() || app::is_loopback(web->listen.location),
          "a page that others can reach has a password");
}

}  // namespace

void fuzz_config(std::string_view input) {
  read_file_text(input, [](const std::string& text) { check_config(*app::parse_yaml(text, "saved.yaml")); });
}

void fuzz_inventory(std::string_view input) {
  read_file_text(input, [](const std::string& text) {
    static const auto root = app::parse_yaml("mqtt: {url: 'mqtt://localhost'}", "saved.yaml");
    app::Inventory(text, "saved.csv").read_with([&](const app::Node& list) {
      auto whole = *root;
      add_entry(whole, "displays", list);
      check_config(whole);
    });
  });
}

}  // namespace planar::testing
