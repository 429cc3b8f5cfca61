// Reads a value as people and tools write it. Nothing is guessed, rounded or clamped.
#pragma once

#include <variant>

#include "protocol/profile/command.hpp"
#include "protocol/support/bytes.hpp"
#include "protocol/support/expected.hpp"

namespace planar::protocol {

// UP or DOWN, from whatever the display holds.
struct Step {
  int by = 0;
  bool operator==(const Step&) const = default;
};
struct Toggle {
  bool operator==(const Toggle&) const = default;
};
// The time at which it is written.
struct Now {
  bool operator==(const Now&) const = default;
};

// Bytes are in the form that show() takes.
using Intent = std::variant<Bytes, Step, Toggle, Now>;

// The error says what is allowed.
Expected<Intent> parse_intent(const Command& command, std::string_view text);

// The byte of a number that is within the command's range.
inline std::uint8_t number_byte(const Command& command, int shown) {
  return static_cast<std::uint8_t>(shown - command.offset);
}

inline std::uint8_t pair_byte(int x, int y) { return static_cast<std::uint8_t>(x << 4 | y); }

// The bytes that switch a switch or a day timer on or off.
Bytes switch_bytes(const Command& command, bool on);

}  // namespace planar::protocol
