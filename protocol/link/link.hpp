// A link is a byte stream to one address. It opens itself, and opens again after every failure.
#pragma once

#include <string>

#include "protocol/link/reach.hpp"
#include "protocol/support/bytes.hpp"

namespace planar::protocol {

// What a link tells its owner. These are never called from inside a call to one of Link's methods.
class LinkEvents {
 public:
  virtual ~LinkEvents() = default;

  virtual void link_opened() = 0;
  // The link broke, or an attempt to open it failed. `cause` is for the user.
  virtual void link_failed(const std::string& cause) = 0;
  virtual void link_received(ByteView bytes) = 0;
  // The other end took the connection, and closed it before it was ready for use. link_failed() follows.
  virtual void link_turned_away(ByteView /*last_words*/) {}
  // Something that may keep the link from working, for the user. It may come again each time the link opens.
  virtual void link_warning(const std::string& /*warning*/) {}
  // Where the link may lead, or null for anywhere. It is asked before each attempt, after any look-up.
  virtual const Reach* link_reach() const { return nullptr; }
};

// What became of a link that had to take bytes back.
enum class Withdrawal { still_open, reopening };

// Closing a link, by any means, drops the bytes that it has not delivered.
class Link {
 public:
  virtual ~Link() = default;

  // Never blocks. `baud` means something only where Address::sets_baud().
  virtual void send(ByteView bytes, int baud) = 0;
  // Drops the bytes that have not reached the other end, so that they can't arrive later. Where the only way
  // to do that is to close the link, this acts as reopen().
  virtual Withdrawal withdraw_undelivered() = 0;
  // Closes the link and opens it again, for when it may be dead though no error has shown it. The closing
  // raises no event, so the next event is the outcome of the new attempt.
  virtual void reopen() = 0;
  // Call this when a display has answered, so that the next failure is retried after the shortest delay.
  virtual void reset_backoff() = 0;
};

}  // namespace planar::protocol
