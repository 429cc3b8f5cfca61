#include "protocol/profile/numbers.hpp"

#include <algorithm>

#include "protocol/support/text.hpp"

namespace planar::protocol {

bool has_numbers(const Command& command) { return command.is_switch() || command.kind == Kind::choice; }

Value number_of(const Command& command, const Option& option) {
  if (auto number = text::canonical_number(option.label)) return number;
  const auto byte = std::to_string(option.wire);
  const auto is_its_label = [&](const Option& other) { return text::canonical_number(other.label) == byte; };
  return std::ranges::any_of(command.options, is_its_label) ? std::nullopt : Value{byte};
}

std::string number_of(const Command& command, const Value& state) {
  if (state && command.is_switch()) return *state == "ON" ? "1" : "0";
  for (const auto* options : {&command.options, &command.also_read}) {
    const auto found =
        std::ranges::find_if(*options, [&](const Option& each) { return each.label == state; });
    if (found != options->end()) return number_of(command, *found).value_or(std::string(unknown_number));
  }
  return std::string(unknown_number);
}

std::vector<NumberedValue> numbered_values(const Command& command) {
  if (command.is_switch()) return {{"OFF", "0"}, {"ON", "1"}};
  std::vector<NumberedValue> values;
  if (!has_numbers(command)) return values;
  for (const auto& option : command.options) {
    if (auto number = number_of(command, option)) values.push_back({option.label, std::move(*number)});
  }
  return values;
}

}  // namespace planar::protocol
