#include "driver/backup/backup.hpp"
#include "homeassistant/discovery/documents.hpp"
#include "protocol/profile/intent.hpp"
#include "protocol/profile/profile_loader.hpp"
#include "protocol/support/json_input.hpp"
#include "simulator/panel.hpp"
#include "tests/fuzz/targets.hpp"

namespace planar::testing {

void fuzz_json_files(std::string_view input) {
  if (const auto backup = driver::parse_backup(input)) {
    const auto text = driver::backup_text(backup_json(*backup));
    require(driver::backup_text(backup_json(driver::parse_backup(text).value())) == text,
            "a backup survives being saved again");
  }

  // Any input that loads as a profile must also be safe to use.
  const auto profile = protocol::load_profile(input);
  if (!profile) return;
  simulator::Panel panel({.profile = *profile}, Time{});
  for (const auto& command : (*profile)->commands) {
    protocol::allowed_values(command);
    (void)parse_intent(command, "1");
    panel.respond({1, protocol::FrameType::read, command.code}, {}, Time{});
    panel.respond({1, protocol::FrameType::write, command.code, {1}}, {}, Time{});
  }
  const driver::Settings settings{.id = "tv", .name = "tv", .allow_guarded = true};
  const homeassistant::Device device{settings, {}, profile->get()};
  for (const auto& document : discovery_documents({}, device, describe_entities({}, device)))
    require(document.empty() || protocol::Json::accept(document), "a discovery document is JSON");
}

}  // namespace planar::testing
