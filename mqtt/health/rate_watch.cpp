#include "mqtt/health/rate_watch.hpp"

#include <cmath>

namespace planar::mqtt {
namespace {

using Seconds = std::chrono::duration<double>;

constexpr Duration between_counts = 10s;
constexpr Seconds longest_start = 90s;
// Above this many a second, what holds a start back is likelier the gateway's own host.
constexpr double highest_limit = 2000;

// Roughly.
std::size_t retained_topics_of(const driver::Fleet& fleet) {
  constexpr std::size_t beside_the_states = 4;
  std::size_t topics = 0;
  for (const auto* display : fleet.displays()) {
    topics += beside_the_states;
    for (const auto& command : display->profile().commands)
      topics += command.readable && display->followed().has(command) ? 1U : 0U;
  }
  return topics;
}

}  // namespace

RateWatch::RateWatch(Hub& hub) : Feature(hub) {
  hub.registry().add(Rank::nothing_left, {[this] {
                       has_run_dry_ = true;
                       return std::optional<Message>{};
                     }});
}

void RateWatch::ready() {
  has_run_dry_ = true;
  look();
}

void RateWatch::look() {
  next_look_.set_in(between_counts);
  const auto now = hub_.timers().now();
  // The registry also runs dry while discovery waits for a replay, which waits behind what was sent.
  const bool has_caught_up = has_run_dry_ && hub_.connection().was_behind_at() < now - 2 * between_counts;
  if (has_caught_up) backlog_ = {now, hub_.registry().handed_out()};
  has_run_dry_ = false;

  const auto taken = static_cast<double>(hub_.registry().handed_out() - backlog_.handed_out_before);
  const Seconds pace = hub_.connection().between_retained();
  const Seconds lasted = now - backlog_.since;
  if (pace != Seconds{} && static_cast<double>(retained_topics_of(fleet_)) * pace >= longest_start) {
    report(1 / pace.count());
  } else if (lasted >= longest_start && taken > 0 && taken / lasted.count() < highest_limit) {
    report(taken / lasted.count());
  } else {
    hub_.problems().resolve(problem::broker_slow);
  }
}

void RateWatch::report(double rate) {
  const bool has_all_states = std::ranges::any_of(
      fleet_.displays(), [](const auto* display) { return display->followed().is_all(); });
  // The advice changes with it.
  if (has_all_states != had_all_states_) hub_.problems().resolve(problem::broker_slow);
  had_all_states_ = has_all_states;
  hub_.problems().report(
      {problem::broker_slow,
       fmt::format(
           "the broker takes about {:.0f} retained messages a second, so publishing this site's {} or more "
           "topics takes minutes at each start; {}, or raise the broker's limit",
           std::ceil(rate), retained_topics_of(fleet_),
           has_all_states ? "set `states: everyday` under `defaults`, which needs a tenth as many"
                          : "`states` leaves out most already, so share the displays among more gateways")});
}

}  // namespace planar::mqtt
