// One message on the wire: `07 ID TYPE C M D [VALUE] 08`. Nothing in it is escaped.
#pragma once

#include <cstdint>
#include <string>

#include "protocol/profile/code.hpp"
#include "protocol/support/bytes.hpp"

namespace planar::protocol {

inline constexpr std::uint8_t frame_start = 0x07;
inline constexpr std::uint8_t frame_end = 0x08;
inline constexpr std::uint8_t carriage_return = 0x0D;
inline constexpr std::size_t header_length = 3 + code_length;

enum class FrameType : std::uint8_t { reply = 0, read = 1, write = 2 };

struct Frame {
  std::uint8_t monitor_id = 1;
  FrameType type = FrameType::read;
  std::string code{};
  Bytes data{};

  bool operator==(const Frame&) const = default;
};

Bytes encode(const Frame& frame);

// For the trace, such as `07 01 02 42 52 49 50 08  id 1 write BRI 80`.
std::string describe(const Frame& frame);

}  // namespace planar::protocol
