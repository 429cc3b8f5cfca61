#include "driver/backup/backup.hpp"

#include "driver/request/values_json.hpp"
#include "driver/state/calendar.hpp"
#include "protocol/support/text.hpp"

namespace planar::driver {
namespace {

using protocol::Json;

constexpr std::string_view backup_format = "planar2mqtt-backup";
constexpr int backup_version = 1;

// A part of a composite is backed up through the composite. Where the composite can't be read, as WALL can't,
// its parts are backed up one by one.
bool is_backed_up(const protocol::Command& command) {
  return is_restorable(command) && (!command.is_part || command.read_with == command.index);
}

protocol::Value value_in(const Json& json) {
  return json.is_null() ? protocol::Value{} : protocol::scalar_text(json);
}

}  // namespace

Task<Outcome<Backup>> take_backup(DisplayClient& display) {
  const auto identified = co_await display.identify();
  if (!identified) co_return tl::unexpected(identified.error());
  const protocol::ProfilePtr profile = display.profile();
  Backup backup;
  for (const auto& command : profile->commands) {
    display.show_progress(command.index + 1, profile->commands.size());
    if (!is_backed_up(command) && command.kind != protocol::Kind::text) continue;
    auto reading = co_await display.get(command.code);
    if (!reading && reading.error().code != ErrorCode::timeout) co_return tl::unexpected(reading.error());
    if (!reading) backup.unanswered.push_back(command.code);
    if (reading && is_backed_up(command)) backup.settings.push_back(std::move(*reading));
  }
  // If the display fell silent near the end, its last commands would pass for ones that the firmware lacks. A
  // last read of POW tells the two cases apart.
  const auto power = co_await display.get(profile->power().code);
  if (!power) co_return tl::unexpected(power.error());
  backup.identity = display.identity();
  co_return backup;
}

Backup backup_of_values(const Identity& identity, const protocol::Profile& profile, std::string_view values,
                        WallTime read_at) {
  const auto json = protocol::parse_json(values).value_or(Json::object());
  Backup backup{.identity = identity, .read_at = read_at};
  for (const auto& command : profile.commands) {
    if (!is_backed_up(command)) continue;
    if (const auto found = json.find(command.code); found == json.end()) {
      backup.unanswered.push_back(command.code);
    } else {
      backup.settings.push_back({command.code, value_in(*found), found->is_number_integer()});
    }
  }
  return backup;
}

Json backup_json(const Backup& backup) {
  Json json{{"format", backup_format},          {"version", backup_version},
            {"family", backup.identity.family}, {"model", backup.identity.model},
            {"serial", backup.identity.serial}, {"firmware", backup.identity.firmware}};
  if (backup.read_at) json["read_at"] = timestamp_text(*backup.read_at);
  json["settings"] = values_json(backup.settings);
  json["unanswered"] = backup.unanswered;
  return json;
}

std::string backup_text(const Json& backup) { return protocol::to_text(backup, 2) + '\n'; }

Expected<Backup> parse_backup(std::string_view text) {
  if (text::trim(text).empty()) return planar::fail("it is empty");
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
  if (json["read_at"].is_string()) backup.read_at = parse_timestamp(json["read_at"].get<std::string>());
  for (const auto& item : json["settings"].items())
    backup.settings.push_back({text::upper(item.key()), value_in(item.value())});
  return backup;
}

}  // namespace planar::driver
