#include "protocol/profile/value.hpp"

#include <algorithm>

#include <fmt/core.h>

#include "protocol/support/text.hpp"

namespace planar::protocol {
namespace {

bool in_range(const Command& command, int value) { return value >= command.low && value <= command.high; }

Value decode_number(const Command& command, std::uint8_t byte) {
  const bool negative = command.low < command.offset && byte > 127;
  const int value = byte - (negative ? 256 : 0) + command.offset;
  return in_range(command, value) ? Value{std::to_string(value)} : std::nullopt;
}

Value decode_option(const Command& command, std::uint8_t byte) {
  for (const auto* options : {&command.options, &command.also_read}) {
    const auto found = std::ranges::find(*options, byte, &Option::wire);
    if (found != options->end()) return found->label;
  }
  return std::nullopt;
}

Value decode_pair(const Command& command, std::uint8_t byte) {
  const int x = byte >> 4;
  const int y = byte & 0x0F;
  return in_range(command, x) && in_range(command, y) ? Value{fmt::format("{}x{}", x, y)} : std::nullopt;
}

Value decode_text(ByteView bytes) {
  // Erased flash reads as FF, and what follows a C string's end is not text.
  const auto is_padding = [](std::uint8_t byte) { return byte <= ' ' || byte == 0xFF; };
  const auto first = std::ranges::find_if_not(bytes, is_padding);
  std::string result(first, std::find(first, bytes.end(), 0));
  while (!result.empty() && is_padding(static_cast<std::uint8_t>(result.back()))) result.pop_back();
  return result.empty() ? std::nullopt : Value{text::printable(result)};
}

Value decode_time(std::uint8_t hour, std::uint8_t minute) {
  return hour < 24 && minute < 60 ? Value{fmt::format("{:02}:{:02}", hour, minute)} : std::nullopt;
}

Value decode_clock(ByteView parts) {
  const int year = 2000 + parts[0];
  const auto date = std::chrono::year{year} / parts[1] / parts[2];
  const auto time = decode_time(parts[3], parts[4]);
  if (year > 2099 || !date.ok() || !time) return std::nullopt;
  return fmt::format("{}-{:02}-{:02}T{}", year, parts[1], parts[2], *time);
}

Value decode_delay(const Command& command, ByteView parts) {
  if (!in_range(command, parts[0]) || parts[1] >= 20) return std::nullopt;
  return text::canonical_number(fmt::format("{}.{:02}", parts[0], parts[1] * 5));
}

}  // namespace

Value decode_value(const Command& command, ByteView bytes) {
  if (command.kind == Kind::text) return decode_text(bytes);
  if (bytes.size() !=
      (command.kind == Kind::mac ? mac_length : std::max(command.parts.size(), std::size_t{1}))) {
    return std::nullopt;
  }
  switch (command.kind) {
    case Kind::number:
    case Kind::days: return decode_number(command, bytes[0]);
    case Kind::action: return "PRESS";
    case Kind::pair: return decode_pair(command, bytes[0]);
    case Kind::clock: return decode_clock(bytes);
    case Kind::time: return decode_time(bytes[0], bytes[1]);
    case Kind::day_timer:
      if (bytes[0] > command.high) return std::nullopt;
      return (bytes[0] >> command.bit & 1) != 0 ? "ON" : "OFF";
    case Kind::ipv4: return fmt::to_string(fmt::join(bytes, "."));
    case Kind::delay: return decode_delay(command, bytes);
    case Kind::wall: return bytes[2] == 0 ? "OFF" : decode_pair(command, bytes[0]);
    case Kind::mac: return fmt::format("{:02x}", fmt::join(bytes, ":"));
    default: return decode_option(command, bytes[0]);
  }
}

bool is_whole_number(const Command& command) {
  if (command.kind != Kind::choice) {
    return command.kind == Kind::number || command.kind == Kind::days || command.kind == Kind::clock_drift;
  }
  const auto is_whole = [](const Option& option) {
    const auto number = text::whole_number(option.label);
    return number && std::to_string(*number) == option.label;
  };
  return std::ranges::all_of(command.options, is_whole) && std::ranges::all_of(command.also_read, is_whole);
}

std::string allowed_values(const Command& command) {
  switch (command.kind) {
    case Kind::number: return fmt::format("{} to {}", command.low, command.high);
    case Kind::days: return "0 to 127, the sum of Sunday 1, Monday 2, Tuesday 4 ... Saturday 64";
    case Kind::action: return "PRESS";
    case Kind::pair: return fmt::format("{0}x{0} to {1}x{1}", command.low, command.high);
    case Kind::wall: return fmt::format("{0}x{0} to {1}x{1}, OFF", command.low, command.high);
    case Kind::text: return "text";
    case Kind::mac: return "like 00:08:07:ff:0d:2a";
    case Kind::clock: return "2000-01-01T00:00 to 2099-12-31T23:59, NOW";
    case Kind::clock_drift: return "whole minutes ahead of the gateway";
    case Kind::time: return "00:00 to 23:59";
    case Kind::ipv4: return "like 192.0.2.21";
    case Kind::delay: return fmt::format("{} to {}.95, in steps of 0.05", command.low, command.high);
    default: break;
  }
  std::vector<std::string> labels;
  labels.reserve(command.options.size());
  for (const auto& option : command.options) labels.push_back(option.label);
  return text::join(labels);
}

}  // namespace planar::protocol
