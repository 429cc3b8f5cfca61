// What goes into the store, and what comes out of it, as plain values.
#pragma once

#include <deque>
#include <vector>

#include "driver/fleet/automation.hpp"
#include "driver/fleet/unit_register.hpp"

namespace planar::app {

// A unit that has been under an id, with its last known settings.
struct StoredUnit {
  std::string id{};
  driver::Identity identity{};
  std::string place{};
  std::string values{};  // a JSON object of states
  WallTime read_at{};
};

struct StatusChange {
  std::string id{};  // empty for every display
  WallTime time{};
  std::optional<driver::Status> status{};  // empty where it is no longer known
};

// A time in which a display had one status.
struct StatusSpan {
  driver::Status status = driver::Status::offline;
  WallTime began{};
  WallTime ended{};
};

struct Period {
  WallTime from{};
  WallTime to{};
  WallTime alive_until{};  // for a running gateway, whose last sign of life in the store may be a minute old
};

// What is written in one transaction.
struct Batch {
  std::deque<driver::EventPtr> events{};
  std::vector<driver::EventPtr>
      runs{};  // which become events only if the gateway crashes before the next batch
  driver::Homes homes{};
  driver::LedgerTexts ledgers{};
  std::deque<StatusChange> statuses{};
  std::deque<StoredUnit> units{};  // their values are added to those that are stored
  WallTime time{};                 // until which the statuses are known to have held
  Duration running{};              // since the last batch, by a clock that doesn't jump
  Duration history{};              // how long events are kept

  bool empty() const {
    return events.empty() && statuses.empty() && units.empty() && homes.empty() && ledgers.empty();
  }
  // For batches that can't be written yet. Past a limit the oldest events and statuses go.
  void append(Batch later);
};

// A place in the order of events.
struct EventCursor {
  std::int64_t milliseconds = 0;
  std::int64_t number = 0;
};

enum class Direction { forwards, backwards };

}  // namespace planar::app
