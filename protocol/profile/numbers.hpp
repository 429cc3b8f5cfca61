// The numbers that stand for the values of switches and choices, for systems that take no words.
#pragma once

#include "protocol/profile/value.hpp"

namespace planar::protocol {

inline constexpr std::string_view unknown_number = "-1";

bool has_numbers(const Command& command);

// The number that a set takes for a choice's option: its label if that is a number, and else its byte. Empty
// where that byte is another option's label.
Value number_of(const Command& command, const Option& option);
// The same for any state of a command that has_numbers(). It is unknown_number where there is none.
std::string number_of(const Command& command, const Value& state);

struct NumberedValue {
  std::string label;
  std::string number;
};
// Empty unless has_numbers().
std::vector<NumberedValue> numbered_values(const Command& command);

}  // namespace planar::protocol
