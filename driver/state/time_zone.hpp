// Turns the host's time into the time that a display should show, or says why that is in doubt.
#pragma once

#include <functional>
#include <string>

#include "protocol/support/expected.hpp"
#include "protocol/support/time.hpp"

namespace planar::driver {

using LocalTime = std::chrono::local_seconds;
using WallClock = std::function<WallTime()>;

bool is_time_zone(const std::string& name);

// Takes the quotes off the variable TZ, which Docker's and systemd's files often leave on, and unsets it
// where it is empty. Call it before any thread is started.
void tidy_tz_variable();

// An empty `zone` is the host's: that of the variable TZ, or else of /etc/localtime.
Expected<LocalTime> in_time_zone(const std::string& zone, WallTime time);
// The same for a reading of the host's clock, which must be believable.
Expected<LocalTime> local_time(const std::string& zone, WallTime time);
// The first moment at which the clocks show that time or a later one, since daylight saving may skip it or
// repeat it.
Expected<WallTime> first_moment_at(const std::string& zone, LocalTime time);

// Whether the host's zone is UTC with nobody having said so in TZ, as in most containers.
bool host_zone_is_utc_by_default();

}  // namespace planar::driver
