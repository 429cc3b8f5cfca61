// A byte stream to one address, which keeps itself open.
#pragma once

#include <string>

#include "protocol/support/bytes.hpp"

namespace planar::protocol {

// Never called from inside a call on the link.
class LinkEvents {
 public:
  virtual ~LinkEvents() = default;

  virtual void link_opened() = 0;
  // The link broke, or an attempt to open it failed. `cause` is for the user.
  virtual void link_failed(const std::string& cause) = 0;
  virtual void link_received(ByteView bytes) = 0;
};

class Link {
 public:
  virtual ~Link() = default;

  // Never blocks. `baud` means something on a serial line only.
  virtual void send(ByteView bytes, int baud) = 0;
  // Closes a link that may be dead without knowing it. The next event is that of opening it again.
  virtual void reopen() = 0;
  // A display has answered, so the next failure need not be waited out.
  virtual void reset_backoff() = 0;
};

}  // namespace planar::protocol
