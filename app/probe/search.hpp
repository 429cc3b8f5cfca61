// Looks for a display at every baud rate and monitor id.
#pragma once

#include "app/probe/symptoms.hpp"
#include "driver/state/settings.hpp"
#include "protocol/wire/baud_and_id_search.hpp"
#include "protocol/wire/correlator.hpp"

namespace planar::app {

// How long a search waits for each monitor id that is unlikely. A reply may come some ids later.
inline constexpr Duration sweep_step = 20ms;
// A converter that allows one connection needs a moment to notice that the last has ended.
inline constexpr Duration time_to_free_the_port = 300ms;

// A callback that is told how far a long job has got. It may throw, to end the job.
using Progress = std::function<void(std::size_t done, std::size_t total)>;

struct FoundDisplay {
  protocol::BaudAndId baud_and_id{};
  protocol::Dialect dialect{};
  bool on = false;
  protocol::Address address{};  // with telnet://, where a plain address turned out to need it
  std::string warning{};        // about the link
};

Expected<FoundDisplay, NotFound> search_for_display(const driver::Settings& settings,
                                                    const Progress& progress);

// The same for a port that may be anything, so one that talks like another kind of device is left after the
// monitor ids 1 and 0. It leaves `line` open for further reads.
Expected<FoundDisplay, NotFound> search_unknown_port(std::optional<RawLine>& line,
                                                     const driver::Settings& settings,
                                                     const Progress& progress);

// The same for the monitor ids 1 and 0 alone, which takes a moment. It leaves `line` open for further reads.
Expected<FoundDisplay, NotFound> look_for_display(std::optional<RawLine>& line,
                                                  const driver::Settings& settings);

}  // namespace planar::app
