// Writing one of the manuals' own commands.
#pragma once

#include "driver/context.hpp"
#include "driver/exchange/task.hpp"

namespace planar::driver {

// Gives the value that the display then holds, and records it with `cause`.
Task<Outcome<protocol::Value>> write_byte(Context& context, const protocol::Command& command,
                                          std::uint8_t byte, Cause cause);

tl::unexpected<Error> refusal(const protocol::Value& wanted, const protocol::Value& kept);

}  // namespace planar::driver
