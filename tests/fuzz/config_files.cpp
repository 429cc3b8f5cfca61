#include <algorithm>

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
  return node.scalar.starts_with('/') || node.scalar.find("..") != std::string::npos ||
         std::ranges::any_of(node.items, [](const auto& item) { return may_lead_elsewhere(*item); }) ||
         std::ranges::any_of(node.entries, [](const auto& entry) {
           return entry.key->scalar != "address" && may_lead_elsewhere(*entry.value);
         });
}

std::filesystem::path own_folder() {
  static const Scratch empty;
  return empty.folder();
}

void load(std::string_view input, app::Node (*parse)(const std::string& text)) {
  const auto text = app::decode_text(std::string(input));
  if (!text) return;
  require(is_utf8(*text) && text->find('\r') == std::string::npos, "a file becomes UTF-8 with LF");
  try {
    const auto root = parse(*text);
    if (!may_lead_elsewhere(root)) read_config(root, own_folder());
  } catch (const app::UsageError& error) {
    require(std::string_view(error.what()).find("saved") != std::string_view::npos,
            "an error names the file");
  }
}

}  // namespace

void fuzz_config(std::string_view input) {
  load(input, [](const std::string& text) { return *app::parse_yaml(text, "saved.yaml"); });
}

void fuzz_inventory(std::string_view input) {
  load(input, [](const std::string& text) {
    auto root = *app::parse_yaml("mqtt: {url: 'mqtt://localhost'}", "saved.yaml");
    app::Inventory(text, "saved.csv").read_with([&](const app::Node& list) {
      auto whole = root;
      add_entry(whole, "displays", list);
      if (!may_lead_elsewhere(whole)) read_config(whole, own_folder());
    });
    return root;
  });
}

}  // namespace planar::testing
