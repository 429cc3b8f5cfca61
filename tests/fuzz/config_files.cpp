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

void load(std::string_view input, app::Node (*parse)(const std::string& text)) {
  static const Scratch empty;
  const auto text = app::decode_text(std::string(input));
  if (!text) return;
  require(is_utf8(*text) && text->find('\r') == std::string::npos, "a file becomes UTF-8 with LF");
  try {
    const auto root = parse(*text);
    if (!may_lead_elsewhere(root)) read_config(root, empty.folder());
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
    add_entry(root, "displays", app::parse_inventory(text, "saved.csv"));
    return root;
  });
}

}  // namespace planar::testing
