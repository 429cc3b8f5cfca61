// Picks the reply to the one request in flight out of a link's bytes, and learns the link's dialect.
//
// Call begin() as a request is sent, receive() with whatever arrives, and abandon() on a time-out.
#pragma once

#include <optional>

#include "protocol/wire/frame_reader.hpp"

namespace planar::protocol {

// The quirks that a link and its displays have shown so far.
struct Dialect {
  bool echoes = false;                    // a converter sends each request back
  std::optional<FrameType> reply_type{};  // the TYPE byte of the last reply to a read of POW
  bool ends_with_cr = false;
  std::size_t bytes = 0;  // received in all
  std::size_t noise = 0;  // of those, outside any frame
};

class Correlator {
 public:
  // `name` is the link's, for the trace.
  explicit Correlator(std::string name) : name_(std::move(name)) {}

  // `id_must_match` is false for a display that is alone on its link, which may answer under any monitor id.
  void begin(Frame request, Body reply_body, bool id_must_match);
  std::optional<Frame> receive(ByteView bytes);
  void abandon();

  const Dialect& dialect() const { return dialect_; }

 private:
  Body body_of(const Frame& header) const;
  bool take_echo(const Frame& frame);
  bool answers_request(const Frame& frame) const;
  void learn_from(const Frame& reply);
  void note_stray_bytes(ByteView bytes);

  std::string name_;
  FrameReader reader_;
  Dialect dialect_;
  std::optional<Frame> request_;
  Body reply_body_ = Body::byte;
  bool id_must_match_ = false;
  bool awaiting_echo_ = false;
  int missing_echoes_ = 0;
  std::uint8_t last_byte_ = 0;
};

}  // namespace planar::protocol
