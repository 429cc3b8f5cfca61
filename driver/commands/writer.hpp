// Writes any command but POW, which has a PowerSwitch of its own. It first turns UP, DOWN, TOGGLE and NOW
// into the value that they stand for.
#pragma once

#include "driver/commands/composite_writer.hpp"

namespace planar::driver {

class Writer {
 public:
  Writer(Channel& channel, Identifier& identifier, Reader& reader, Recorder& recorder, Rereads& rereads)
      : channel_(channel),
        reader_(reader),
        recorder_(recorder),
        byte_writer_(channel, identifier, reader, recorder, rereads),
        composite_writer_(channel.state(), byte_writer_, reader, recorder) {}
  Writer(const Writer&) = delete;

  // Gives the value that the display then holds.
  Task<Outcome<protocol::Value>> write(const protocol::Command& command, protocol::Intent intent);

 private:
  Task<Outcome<protocol::Bytes>> resolve(const protocol::Command& command, protocol::Intent intent);

  const Channel& channel_;
  Reader& reader_;
  const Recorder& recorder_;
  ByteWriter byte_writer_;
  CompositeWriter composite_writer_;
};

}  // namespace planar::driver
