// What all the displays depend on, outside themselves: the time and the store.
#pragma once

#include <functional>
#include <string>

#include "driver/state/time_zone.hpp"

namespace planar::driver {

enum class Storage : std::uint8_t {
  none,       // there is no state directory
  recalling,  // the ledgers are about to be read
  overdue,    // they could not be, and the gateway goes on without them for now
  working,
  failed,  // since they were read
};

struct Circumstances {
  WallClock wall_time = std::chrono::system_clock::now;
  // Whether the host has only just started, and may yet correct the time that it started with.
  std::function<bool()> awaits_time_sync = [] { return false; };
  Storage storage = Storage::none;
  bool trusts_clock = true;
  std::function<void(const std::string& id)> ledger_changed = [](const std::string&) {};
};

}  // namespace planar::driver
