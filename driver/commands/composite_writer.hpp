// Writes a composite, part by part.
#pragma once

#include "driver/commands/byte_writer.hpp"
#include "driver/request/request_plan.hpp"

namespace planar::driver {

class CompositeWriter {
 public:
  CompositeWriter(const DisplayState& state, ByteWriter& byte_writer, Reader& reader, Recorder& recorder)
      : state_(state), byte_writer_(byte_writer), reader_(reader), recorder_(recorder) {}

  // `bytes` is a whole and valid value. Where a part fails, the error says which were written before it.
  Task<Outcome<protocol::Value>> write(const protocol::Command& command, protocol::Bytes bytes);

 private:
  Task<Outcome<protocol::Value>> write_clock(const protocol::Command& command, protocol::Bytes wanted);
  Task<Outcome<void>> write_parts(const protocol::Command& command, PartWrites writes);
  Task<Outcome<protocol::Bytes>> read_back(const protocol::Command& command);

  const DisplayState& state_;
  ByteWriter& byte_writer_;
  Reader& reader_;
  Recorder& recorder_;
};

}  // namespace planar::driver
