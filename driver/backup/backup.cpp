#include "driver/backup/backup.hpp"

#include "driver/request/values_json.hpp"
#include "protocol/support/text.hpp"

namespace planar::driver {
namespace {

using protocol::Json;

constexpr std::string_view backup_format = "planar2mqtt-backup";
constexpr int backup_version = 1;

}  // namespace

Outcome<void> BlockingDisplay::identify() const {
  const auto* name = state.profile().find(protocol::Role::model_name);
  const auto reading = get(name ? name->code : state.profile().power().code);
  if (!reading && (reading.error().code != ErrorCode::timeout || !state.has_family()))
    return tl::unexpected(reading.error());
  return {};
}

Outcome<Reading> BlockingDisplay::get(const std::string& command) const {
  auto result = carry_out({Request::Verb::get, {{command}}});
  if (!result.ok()) return tl::unexpected(result.errors.front());
  return result.values.front();
}

Outcome<Backup> take_backup(const BlockingDisplay& display) {
  if (auto identified = display.identify(); !identified) return tl::unexpected(identified.error());
  const auto profile = display.state.shared_profile();
  Backup backup;
  for (const auto& command : profile->commands) {
    display.progress(command.index + 1, profile->commands.size());
    // A part of a composite is backed up through the composite. Where the composite can't be read, as WALL
    // can't, its parts are backed up one by one.
    const bool is_setting =
        is_restorable(command) && (!command.is_part || command.read_with == command.index);
    if (!is_setting && command.kind != protocol::Kind::text) continue;
    auto reading = display.get(command.code);
    if (!reading && reading.error().code != ErrorCode::timeout) return tl::unexpected(reading.error());
    if (!reading) backup.unanswered.push_back(command.code);
    if (reading && is_setting) backup.settings.push_back(std::move(*reading));
  }
  // If the display fell silent near the end, its last commands would pass for ones that the firmware lacks. A
  // last read of POW tells the two cases apart.
  if (auto power = display.get(profile->power().code); !power) return tl::unexpected(power.error());
  backup.identity = display.state.identity();
  return backup;
}

std::string backup_text(const Backup& backup) {
  Json json{{"format", backup_format},          {"version", backup_version},
            {"family", backup.identity.family}, {"model", backup.identity.model},
            {"serial", backup.identity.serial}, {"firmware", backup.identity.firmware}};
  json["settings"] = values_json(backup.settings);
  json["unanswered"] = backup.unanswered;
  return protocol::to_text(json, 2) + '\n';
}

Expected<Backup> parse_backup(std::string_view text) {
  auto parsed = protocol::parse_json(text);
  if (!parsed) return tl::unexpected(parsed.error());
  auto& json = *parsed;
  if (!json.is_object() || json["format"] != std::string(backup_format))
    return planar::fail("not a planar2mqtt backup");
  if (!json["version"].is_number_unsigned() || json["version"] == 0)
    return planar::fail("its \"version\" is damaged");
  if (json["version"] != backup_version) {
    return planar::fail("it is of version {}, which needs a newer planar2mqtt",
                        protocol::to_text(json["version"]));
  }
  if (!json["family"].is_string() || !json["settings"].is_object() || json["settings"].empty()) {
    return planar::fail(R"(its "family" or "settings" are missing or damaged)");
  }
  Backup backup;
  backup.identity.family = json["family"].get<std::string>();
  if (json["model"].is_string()) backup.identity.model = json["model"].get<std::string>();
  for (const auto& item : json["settings"].items()) {
    const auto value = item.value().is_null() ? protocol::Value{} : protocol::scalar_text(item.value());
    backup.settings.push_back({text::upper(item.key()), value});
  }
  return backup;
}

}  // namespace planar::driver
