#include "protocol/wire/frame_reader.hpp"

#include <algorithm>

namespace planar::protocol {
namespace {

bool could_start_frame(ByteView bytes) {
  if (bytes[0] != frame_start) return false;
  if (bytes.size() <= 2) return true;
  const auto code = bytes.subspan(3, std::min(bytes.size() - 3, code_length));
  return bytes[2] <= static_cast<std::uint8_t>(FrameType::write) &&
         std::ranges::all_of(code, is_code_character);
}

// The position at which the frame's end byte should be. The caller must check that so many bytes have
// arrived, and that the end byte is really there.
std::size_t end_position(ByteView bytes, Body body) {
  if (body == Body::none || (body == Body::byte_or_none && bytes[header_length] == frame_end))
    return header_length;
  if (body != Body::text) return header_length + 1;
  std::size_t position = header_length;
  for (; position < std::min(bytes.size(), header_length + FrameReader::longest_text); ++position) {
    const auto rest = bytes.subspan(position);
    // A header inside the text means that this frame was cut short.
    if (rest[0] == frame_end || (rest.size() >= header_length && could_start_frame(rest))) break;
  }
  return position;
}

}  // namespace

void FrameReader::feed(ByteView bytes) {
  buffer_.erase(buffer_.begin(), buffer_.begin() + static_cast<std::ptrdiff_t>(start_));
  start_ = 0;
  buffer_.insert(buffer_.end(), bytes.begin(), bytes.end());
}

std::optional<Frame> FrameReader::next(const BodyRule& body_of) {
  for (; start_ < buffer_.size(); skip(1)) {
    const auto bytes = ByteView(buffer_).subspan(start_);
    if (!could_start_frame(bytes)) continue;
    if (bytes.size() <= header_length) break;

    Frame frame{bytes[1], FrameType{bytes[2]}, {bytes.begin() + 3, bytes.begin() + header_length}};
    const auto body = body_of(frame);
    const auto end = end_position(bytes, body);
    if (end >= bytes.size()) break;
    if (bytes[end] != frame_end) continue;
    // No text ends in a start byte. This one was cut short, and the next frame has the monitor id 8.
    if (body == Body::text && bytes[end - 1] == frame_start) continue;

    const auto data = bytes.subspan(header_length, end - header_length);
    frame.data.assign(data.begin(), data.end());
    start_ += end + 1;
    return frame;
  }
  return std::nullopt;
}

void FrameReader::discard() { skip(buffer_.size() - start_); }

void FrameReader::skip(std::size_t count) {
  start_ += count;
  skipped_ += count;
}

}  // namespace planar::protocol
