#include "app/service/system.hpp"

#include <array>
#include <ctime>
#include <thread>

#include <malloc.h>
#include <sys/resource.h>
#include <sys/timex.h>
#include <systemd/sd-daemon.h>
#include <unistd.h>

#include "protocol/support/log.hpp"

namespace planar::app {

Expected<void> raise_open_file_limit(std::size_t connections) {
  // File descriptors set aside for the broker, HTTP, the store, name look-ups and a reload.
  constexpr std::size_t spare = 48;
  rlimit limit{};
  ::getrlimit(RLIMIT_NOFILE, &limit);
  limit.rlim_cur = limit.rlim_max;
  ::setrlimit(RLIMIT_NOFILE, &limit);
  ::getrlimit(RLIMIT_NOFILE, &limit);
  if (limit.rlim_cur >= connections + spare) return {};
  return fail(
      "the limit on open files is {}, and these displays need {}; raise it with `ulimit -n` or systemd's "
      "LimitNOFILE",
      limit.rlim_cur, connections + spare);
}

std::string describe_process() {
  std::array<char, 256> host{};
  ::gethostname(host.data(), host.size() - 1);
  return fmt::format("process {} on {}", ::getpid(), host.data());
}

bool awaits_time_sync() {
  timespec uptime{};
  ::clock_gettime(CLOCK_BOOTTIME, &uptime);
  if (std::chrono::seconds{uptime.tv_sec} >= 10min) return false;
  // The kernel gives 16 s as its error until a time service lowers that. Not all of them clear STA_UNSYNC.
  timex clock{};
  if (::adjtimex(&clock) >= 0 && std::chrono::microseconds{clock.maxerror} < 16s) return false;
  static bool has_said_so = false;
  if (!has_said_so)
    log::info(
        "sync_clock and schedules wait until this host has synchronised its clock, or has been up for 10 "
        "minutes");
  has_said_so = true;
  return true;
}

void notify_systemd(const char* state) { ::sd_notify(0, state); }

// systemd needs the timestamp to tell the reload that it asked for from one that had already begun.
void notify_reloading() {
  const auto microseconds = Clock::now().time_since_epoch() / 1us;
  notify_systemd(fmt::format("RELOADING=1\nMONOTONIC_USEC={}", microseconds).c_str());
}

void notify_reloaded(std::string_view status) {
  notify_systemd(fmt::format("READY=1\nSTATUS={}", status).c_str());
}

std::optional<Duration> watchdog_interval() {
  std::uint64_t microseconds = 0;
  if (::sd_watchdog_enabled(0, &microseconds) <= 0) return std::nullopt;
  return std::chrono::microseconds{microseconds / 2};
}

void exit_at_the_latest(Duration delay, int code) {
  std::thread([delay, code] {
    std::this_thread::sleep_for(delay);
    std::_Exit(code);
  }).detach();
}

// Each further thread has a heap of its own, and malloc_trim() leaves the free space at the end of those
// alone. Only free() returns that, so nothing may end up there behind its back.
void keep_free_memory_releasable() {
  // Small blocks would be kept aside in "fast bins", and join that space later, such as in malloc_trim().
  ::mallopt(M_MXFAST, 0);
  // Unless these are set, glibc raises them with each large block that is freed, to 64 and 32 MiB.
  constexpr int mebibyte = 1 << 20;
  ::mallopt(M_TRIM_THRESHOLD, mebibyte);
  ::mallopt(M_MMAP_THRESHOLD, mebibyte);
}

void release_free_memory() { ::malloc_trim(0); }

}  // namespace planar::app
