// Takes what a display said into its state, with all that follows from it.
#pragma once

#include "driver/context.hpp"

namespace planar::driver {

protocol::Value record(Context& context, const protocol::Command& command, protocol::ByteView bytes,
                       Cause cause);

// Records a composite, and every other that has the same parts.
void record_whole(Context& context, const protocol::Command& composite, protocol::ByteView parts,
                  Cause cause);

// Has the poll read again whatever `command` may have changed.
void plan_rereads(Context& context, const protocol::Command& command);

Reading make_reading(const protocol::Command& command, protocol::Value value);

}  // namespace planar::driver
