#include "app/cli/shared/target.hpp"

namespace planar::app {

driver::Settings settings_of(const Target& target) {
  auto node = command_line_map();
  add_entry(node, "id", "display");
  add_entry(node, "address", target.address);
  for (const auto& [key, value] : target.keys) {
    if (!value.empty()) add_entry(node, key, value);
  }
  auto settings = DisplayReader(std::filesystem::current_path(), nullptr).read(node);
  settings.id = target.address;
  settings.allow_guarded = target.force;
  settings.trailing_cr = target.trailing_cr;
  settings.poll = {};
  return settings;
}

}  // namespace planar::app
