// A display's settings as a file, in the format of deploy/schemas/backup.schema.json.
#pragma once

#include "driver/backup/display_client.hpp"
#include "protocol/support/json_input.hpp"

namespace planar::driver {

struct Backup {
  Identity identity{};
  std::vector<Reading> settings{};
  std::vector<std::string> unanswered{};  // what the firmware seems to lack
  std::optional<WallTime> read_at{};      // for the last known settings of a display that could not be asked
};

// A set of days is not restorable, because a write can only add days to it. The day timers that are made of
// such sets are restored instead.
inline bool is_restorable(const protocol::Command& command) {
  return command.readable && command.writable && command.kind != protocol::Kind::days;
}

Task<Outcome<Backup>> take_backup(DisplayClient& display);
// `values` is a JSON object of the states that a display with this profile had.
Backup backup_of_values(const Identity& identity, const protocol::Profile& profile, std::string_view values,
                        WallTime read_at);

protocol::Json backup_json(const Backup& backup);
std::string backup_text(const protocol::Json& backup);
Expected<Backup> parse_backup(std::string_view text);

}  // namespace planar::driver
