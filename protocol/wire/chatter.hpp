// What the other end of a link says that is not a reply: a telnet greeting, a prompt, or its reason for
// hanging up. It is often the only clue to why a display doesn't answer.
#pragma once

#include <string>

#include "protocol/support/bytes.hpp"

namespace planar::protocol {

class Chatter {
 public:
  void connected();
  void received(ByteView bytes);
  // What has come so far led to a reply, so it explains no failure.
  void replied() { bytes_.clear(); }

  // Whether the connection began with a telnet negotiation. Some raw ports greet like that too.
  bool greeted_in_telnet() const { return greeted_in_telnet_; }
  // Whether FF has come twice in a row since the last reply, as telnet sends it.
  bool has_doubled_ff() const;
  // The readable text since the last reply, on one line. Empty if there is none.
  std::string words() const;

 private:
  Bytes bytes_;
  std::size_t received_ = 0;
  bool greeted_in_telnet_ = false;
};

// Whether a converter's words say that someone else has its port, or has just taken it.
bool tells_of_another_user(std::string_view words);

}  // namespace planar::protocol
