// The next thing that the gateway should ask of a display by itself.
#pragma once

#include "driver/automation/wishes.hpp"
#include "driver/exchange/channel.hpp"
#include "driver/request/request.hpp"

namespace planar::driver {

struct Step {
  enum class Purpose : std::uint8_t { keep, write_once, wake, save, look };

  Purpose purpose = Purpose::keep;
  Wish wish{};                       // to write
  std::vector<std::string> codes{};  // or else these to read
  bool has_failed_before = false;

  bool is_read() const { return !wish.command; }
  Request request() const {
    if (!is_read())
      return {.verb = Request::Verb::set_all,
              .entries = {{wish.command->code, wish.value}},
              .origin = wish.origin};
    Request read{.origin = {Source::override}};
    for (const auto& code : codes) read.entries.edit().push_back({code});
    return read;
  }
};

// Why a write has left the wish unmet. Empty where it was called off, or where the display has gone off or
// away, which its status says.
std::optional<std::string> cause_of_unmet(const Wish& wish, const Error& error, Phase phase);

}  // namespace planar::driver
