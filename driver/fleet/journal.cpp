#include "driver/fleet/journal.hpp"

#include "driver/state/display_state.hpp"

namespace planar::driver {
namespace {

// An automation that never stops changing a value must still show.
constexpr Duration longest_run = 30s;
// Runs that end within this of each other end together, so that a large group's take few passes.
constexpr Duration slack = 50ms;

}  // namespace

void Journal::happened(const DisplayState& display, const Event& step) {
  auto event = step;
  event.time = wall_time_();
  const auto* command = event.kind == Event::Kind::change ? display.profile().find(event.command) : nullptr;
  if (command && command->kind == protocol::Kind::number) {
    add_to_run(std::move(event));
    return;
  }
  // So a display's events keep their order. A failure doesn't cut a run in two.
  auto run = runs_.lower_bound({event.id, ""});
  while (event.kind != Event::Kind::failure && run != runs_.end() && run->first.first == event.id)
    run = end(run);
  if (command && (command->is_power() || command->role == protocol::Role::input)) lines_.log(event);
  on_event_(std::make_shared<const Event>(std::move(event)));
}

void Journal::end_all_runs() {
  while (!runs_.empty()) end(runs_.begin());
  lines_.flush();
}

std::vector<EventPtr> Journal::long_runs() const {
  std::vector<EventPtr> events;
  for (const auto& [key, run] : runs_) {
    if (run.ends > run.began + pause_after_a_run && run.event.from != run.event.to)
      events.push_back(std::make_shared<const Event>(run.event));
  }
  return events;
}

void Journal::add_to_run(Event event) {
  const auto now = timers_.now();
  auto key = std::pair{event.id, event.command};
  auto began = now;
  if (const auto run = runs_.find(key); run != runs_.end()) {
    if (run->second.event.origin == event.origin && now < run->second.began + longest_run) {
      event.from = run->second.event.from;
      began = run->second.began;
    } else {
      end(run);
    }
  }
  runs_.insert_or_assign(std::move(key), Run{std::move(event), began, now + pause_after_a_run});
  next_end_.set_within(pause_after_a_run);
}

// A run that has come back to where it began has changed nothing.
Journal::Runs::iterator Journal::end(Runs::iterator run) {
  if (auto& event = run->second.event; event.from != event.to)
    on_event_(std::make_shared<const Event>(std::move(event)));
  return runs_.erase(run);
}

void Journal::end_due_runs() {
  const auto now = timers_.now();
  auto next = never;
  for (auto run = runs_.begin(); run != runs_.end();) {
    if (run->second.ends <= now) {
      run = end(run);
    } else {
      next = std::min(next, run++->second.ends);
    }
  }
  next_end_.set(std::max(next, now + slack));
}

}  // namespace planar::driver
