#include "protocol/wire/frame.hpp"

#include <algorithm>
#include <array>

#include <fmt/core.h>

#include "protocol/support/text.hpp"

namespace planar::protocol {

Bytes encode(const Frame& frame) {
  Bytes bytes;
  bytes.reserve(header_length + frame.data.size() + 2);
  bytes.push_back(frame_start);
  bytes.push_back(frame.monitor_id);
  bytes.push_back(static_cast<std::uint8_t>(frame.type));
  std::ranges::copy(frame.code, std::back_inserter(bytes));
  std::ranges::copy(frame.data, std::back_inserter(bytes));
  bytes.push_back(frame_end);
  return bytes;
}

std::string describe(const Frame& frame) {
  constexpr std::array types{"reply", "read", "write"};
  auto result = fmt::format("{}  id {} {} {}", hex(encode(frame)), frame.monitor_id,
                            types.at(static_cast<std::size_t>(frame.type)), frame.code);
  if (frame.data.size() == 1) result += fmt::format(" {}", frame.data[0]);
  if (frame.data.size() > 1) result += " " + text::quoted(std::string(frame.data.begin(), frame.data.end()));
  return result;
}

}  // namespace planar::protocol
