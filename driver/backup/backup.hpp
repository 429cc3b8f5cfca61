// A display's settings as a file, in the format of docs/command-line.md.
#pragma once

#include "driver/request/request.hpp"
#include "driver/state/display_state.hpp"

namespace planar::driver {

struct Backup {
  Identity identity{};
  std::vector<Reading> settings{};
  std::vector<std::string> unanswered{};  // what the firmware seems to lack
};

// One display, for code that sends a request and blocks until it has the result.
struct BlockingDisplay {
  const DisplayState& state;
  std::function<Result(Request)> carry_out;
  std::function<void(std::size_t done, std::size_t total)> progress;

  // Makes sure that the display is on and identified.
  Outcome<void> identify() const;
  Outcome<Reading> get(const std::string& command) const;
};

// A set of days is not restorable, because a write can only add days to it. The day timers that are made of
// such sets are restored instead.
inline bool is_restorable(const protocol::Command& command) {
  return command.readable && command.writable && command.kind != protocol::Kind::days;
}

Outcome<Backup> take_backup(const BlockingDisplay& display);

std::string backup_text(const Backup& backup);
Expected<Backup> parse_backup(std::string_view text);

}  // namespace planar::driver
