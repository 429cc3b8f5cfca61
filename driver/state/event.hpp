// Something that has happened to a display, and who caused it.
#pragma once

#include <array>
#include <cstdint>
#include <memory>
#include <string_view>

#include "protocol/profile/value.hpp"

namespace planar::driver {

// `display` is for whatever the gateway did not cause, such as a press on the remote control. Those from
// `hold` on are the gateway's own doing.
enum class Source : std::uint8_t { display, mqtt, web, cli, hold, clock, schedule, override, baseline };
inline constexpr auto source_names = std::to_array<std::string_view>(
    {"display", "mqtt", "web", "cli", "hold", "clock", "schedule", "override", "baseline"});

constexpr std::string_view name_of(Source source) {
  return source_names.at(static_cast<std::size_t>(source));
}

struct Origin {
  Source source = Source::display;
  std::string by{};     // a label, not proof
  std::string group{};  // what the request went to, in words, if that was several displays

  bool operator==(const Origin&) const = default;
};

struct Event {
  // The first reading of a value or status is no event, and nor is the ticking of the display's clock.
  enum class Kind : std::uint8_t { change, status, failure, replaced };
  static constexpr auto kind_names =
      std::to_array<std::string_view>({"change", "status", "failure", "replaced"});

  Kind kind = Kind::change;
  std::string id{};
  Origin origin{};
  std::string command{};  // of a change, or of a failure unless the whole request is at fault
  protocol::Value from{};
  protocol::Value to{};
  bool is_number = false;  // whether those two are whole numbers
  std::string code{};      // of a failure, as in its result
  std::string message{};
  WallTime time{};  // the Journal sets it
};

using EventPtr = std::shared_ptr<const Event>;

constexpr std::string_view name_of(Event::Kind kind) {
  return Event::kind_names.at(static_cast<std::size_t>(kind));
}

}  // namespace planar::driver
