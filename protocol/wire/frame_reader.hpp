// Finds frames in a stream of bytes, and skips whatever is not a frame. It goes by a frame's expected length,
// because the start byte 07, the end byte 08 and CR all occur as values too.
//
// Call feed() with what arrived, then next() until it returns nothing.
#pragma once

#include <functional>
#include <optional>

#include "protocol/wire/frame.hpp"

namespace planar::protocol {

// What follows a frame's header. Only the caller knows, from the command and the direction.
enum class Body {
  none,
  byte,
  byte_or_none,  // for a command whose value is never 08
  text,
};

class FrameReader {
 public:
  static constexpr std::size_t longest_text = 128;

  // Says what body follows a header. `header` is the frame so far, without its data.
  using BodyRule = std::function<Body(const Frame& header)>;

  void feed(ByteView bytes);
  std::optional<Frame> next(const BodyRule& body_of);

  // Drops the start of a frame that never finished, so that it can't join up with what comes next.
  void discard();

  std::size_t skipped() const { return skipped_; }

 private:
  void skip(std::size_t count);

  Bytes buffer_;
  std::size_t start_ = 0;
  std::size_t skipped_ = 0;
};

}  // namespace planar::protocol
