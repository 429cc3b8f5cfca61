// Parses the value of a write, as people and tools spell it, into an Intent: the bytes to send, or a step,
// toggle or moment that becomes bytes later. Nothing is guessed or clamped, and only a level from 0 to 100 is
// rounded.
#pragma once

#include <optional>
#include <variant>

#include "protocol/profile/command.hpp"
#include "protocol/support/bytes.hpp"
#include "protocol/support/expected.hpp"

namespace planar::protocol {

// UP or DOWN: a change relative to the display's current value.
struct Step {
  int by = 0;
  bool operator==(const Step&) const = default;
};
struct Toggle {
  bool operator==(const Toggle&) const = default;
};
// Sets a clock to a moment, as that is in the display's time zone.
struct Moment {
  std::optional<WallTime> time{};  // empty for NOW: the time at which the write is made
  bool operator==(const Moment&) const = default;
};

// `Bytes` is an absolute value, in the form that decode_value() in value.hpp takes.
using Intent = std::variant<Bytes, Step, Toggle, Moment>;

// The error says what is allowed.
Expected<Intent> parse_intent(const Command& command, std::string_view text);

// The byte on the wire for a number, which must be within the command's range.
inline std::uint8_t number_byte(const Command& command, int shown) {
  return static_cast<std::uint8_t>(shown - command.offset);
}

inline std::uint8_t pair_byte(int x, int y) { return static_cast<std::uint8_t>(x << 4 | y); }

// The bytes that switch a switch or a day timer on or off.
Bytes switch_bytes(const Command& command, bool on);

}  // namespace planar::protocol
