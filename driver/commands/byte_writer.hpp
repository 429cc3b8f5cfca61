// Writes one of the manuals' own commands, and judges by the display's answer whether it took the value.
#pragma once

#include "driver/commands/reader.hpp"

namespace planar::driver {

class ByteWriter {
 public:
  ByteWriter(Channel& channel, Identifier& identifier, Reader& reader, Recorder& recorder, Rereads& rereads)
      : channel_(channel), identifier_(identifier), reader_(reader), recorder_(recorder), rereads_(rereads) {}

  // Gives the value that the display then holds.
  Task<Outcome<protocol::Value>> write(const protocol::Command& command, std::uint8_t byte, Report report);

 private:
  Task<Outcome<protocol::Value>> judge_by_reading(const protocol::Command& command, protocol::Bytes wanted);
  Task<> follow_to_baud(int baud);

  Channel& channel_;
  Identifier& identifier_;
  Reader& reader_;
  Recorder& recorder_;
  Rereads& rereads_;
};

}  // namespace planar::driver
