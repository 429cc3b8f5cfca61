// What the gateway asks of the operating system and of systemd.
#pragma once

#include <optional>
#include <string_view>

#include "protocol/support/expected.hpp"
#include "protocol/support/time.hpp"

namespace planar::app {

// Raises the limit on open files as far as it goes, and fails where that leaves no room for `connections`.
Expected<void> raise_open_file_limit(std::size_t connections);

// Names this process in messages, such as "process 12 on pi".
std::string describe_process();

// Whether the host started under ten minutes ago, and has not synchronised its clock since. One with no
// battery starts at the last time that it saved. The wait has an end, as AV networks often have no time
// server.
bool awaits_time_sync();

// These do nothing outside systemd.
void notify_systemd(const char* state);
void notify_reloading();
// `status` is one line for `systemctl status` to show. An empty one clears the last.
void notify_reloaded(std::string_view status);
std::optional<Duration> watchdog_interval();

// Ends the process with `code` after `delay`, whatever it is doing. Paho can hang while it is connecting.
void exit_at_the_latest(Duration delay, int code);

// Sets the allocator up so that release_free_memory() reaches what any thread has freed. Call it before a
// second thread starts.
void keep_free_memory_releasable();

// Returns freed heap memory to the system, since reading a large configuration leaves a lot of it.
void release_free_memory();

}  // namespace planar::app
