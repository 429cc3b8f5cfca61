// One message on the wire: `07 ID TYPE C M D [VALUE] 08`. Nothing in it is escaped.
#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <vector>

namespace planar::protocol {

using Bytes = std::vector<std::uint8_t>;
using ByteView = std::span<const std::uint8_t>;

inline constexpr std::uint8_t frame_start = 0x07;
inline constexpr std::uint8_t frame_end = 0x08;
inline constexpr std::uint8_t carriage_return = 0x0D;
inline constexpr std::size_t code_length = 3;
inline constexpr std::size_t header_length = 3 + code_length;

enum class FrameType : std::uint8_t { reply = 0, read = 1, write = 2 };

struct Frame {
  std::uint8_t monitor_id = 1;
  FrameType type = FrameType::read;
  std::string code{};
  Bytes data{};

  bool operator==(const Frame&) const = default;
};

constexpr bool is_code_character(int c) { return (c >= 'A' && c <= 'Z') || (c >= '0' && c <= '9'); }

Bytes encode(const Frame& frame);

// `07 01 02 42 52 49 50 08`
std::string hex(ByteView bytes);

// `07 01 02 42 52 49 50 08  id 1 write BRI 80`
std::string describe(const Frame& frame);

}  // namespace planar::protocol
