// Makes the events that users get out of each step that the displays tell of. It gives each its time, makes
// one of a slider's run of values, and logs changes of power and input.
#pragma once

#include <map>

#include "driver/fleet/change_lines.hpp"
#include "driver/state/time_zone.hpp"

namespace planar::driver {

class Journal final : public Observer {
 public:
  // A run of values is over once there has been none for this long.
  static constexpr Duration pause_after_a_run = 1s;

  Journal(TimerQueue& timers, const WallClock& wall_time, std::function<void(const EventPtr&)> on_event)
      : timers_(timers), wall_time_(wall_time), on_event_(std::move(on_event)) {}

  void happened(const DisplayState& display, const Event& step) override;
  void end_all_runs();
  // The events that the runs would be if they ended now, but for those of a single value.
  std::vector<EventPtr> long_runs() const;

 private:
  struct Run {
    Event event;
    Time began;
    Time ends;
  };
  using Runs = std::map<std::pair<std::string, std::string>, Run>;  // by id and command

  void add_to_run(Event event);
  Runs::iterator end(Runs::iterator run);
  void end_due_runs();

  TimerQueue& timers_;
  const WallClock& wall_time_;
  std::function<void(const EventPtr&)> on_event_;
  ChangeLines lines_{timers_};
  Runs runs_;
  Timer next_end_{timers_, [this] { end_due_runs(); }};
};

}  // namespace planar::driver
