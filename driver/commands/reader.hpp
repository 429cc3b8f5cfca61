// Reads a command or a composite from the display into its state.
//
// Each read gives the bytes in the form that protocol::decode_value() takes. A composite is recorded only
// when all of its parts were read.
#pragma once

#include "driver/commands/partial_read.hpp"
#include "driver/commands/recorder.hpp"

namespace planar::driver {

// What a read does with a command that the firmware has stopped answering.
enum class IfUnsupported { skip, try_anyway };

class Reader {
 public:
  using Pending = Task<Outcome<protocol::Bytes>>;

  Reader(Channel& channel, Identifier& identifier, Recorder& recorder)
      : channel_(channel), identifier_(identifier), recorder_(recorder) {}

  Pending read(const protocol::Command& command, IfUnsupported if_unsupported, Report report);
  // For a value that a user is waiting for.
  Pending get(const protocol::Command& command) {
    return read(command, IfUnsupported::try_anyway, Report::for_request);
  }
  // For a value that nobody has asked for by name.
  Pending refresh(const protocol::Command& command) {
    return read(command, IfUnsupported::skip, Report::if_changed);
  }
  // As refresh(). If it is dropped half way to let a request by, the next poll of the command goes on from
  // there.
  Pending poll(const protocol::Command& command);

  void poll_was_dropped() { partial_.pause(); }
  // What a dropped poll had read may no longer hold.
  void forget_partial_read() { partial_.clear(); }

 private:
  Pending read_composite(const protocol::Command& command, IfUnsupported if_unsupported, Report report);
  Pending poll_in_parts(const protocol::Command& command);
  Pending read_single(const protocol::Command& command, IfUnsupported if_unsupported, Report report);
  Pending read_parts(const protocol::Command& command, IfUnsupported if_unsupported);
  Pending read_day_timer(const protocol::Command& command, IfUnsupported if_unsupported);
  Pending read_clock(const protocol::Command& command, IfUnsupported if_unsupported);
  Pending fetch_mac(const protocol::Command& command, int tries);
  Pending fetch(const protocol::Command& command, std::optional<std::uint8_t> index, int tries);
  const DisplayState& state() const { return channel_.state(); }

  Channel& channel_;
  Identifier& identifier_;
  Recorder& recorder_;
  PartialRead partial_;
};

}  // namespace planar::driver
