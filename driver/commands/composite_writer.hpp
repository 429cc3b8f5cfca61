// Writing a composite, part by part.
#pragma once

#include "driver/context.hpp"
#include "driver/exchange/task.hpp"

namespace planar::driver {

// `bytes` is a whole and valid value. Where a part fails, the error says which were written.
Task<Outcome<protocol::Value>> write_composite(Context& context, const protocol::Command& command,
                                               protocol::Bytes bytes);

}  // namespace planar::driver
