// Something that has happened to a display, and who caused it.
#pragma once

#include <cstdint>
#include <string_view>

namespace planar::driver {

class DisplayState;

// `display` is for whatever the gateway did not cause, such as a press on the remote control.
enum class Source : std::uint8_t { display, mqtt, web, cli, hold, clock };

// Its texts last only as long as the call that it is given to.
struct Event {
  // The first reading of a value or status is no event, and nor is the ticking of the display's clock.
  enum class Kind { change, status, failure };

  Kind kind;
  const DisplayState& display;
  Source source;
  std::string_view command{};  // empty for a status, and where a whole request has failed
  std::string_view from{};
  std::string_view to{};
  std::string_view code{};  // of a failure, as in its result
  std::string_view message{};
};

}  // namespace planar::driver
