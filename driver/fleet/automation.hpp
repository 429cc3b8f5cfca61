// Runs driver/automation/ for the whole fleet. It owns the ledgers, which outlast a reload, watches the
// host's clock for the timetable, and is what the store talks to.
#pragma once

#include "driver/automation/timetable.hpp"
#include "driver/fleet/fleet.hpp"
#include "driver/fleet/problems.hpp"

namespace planar::driver {

// Each display's ledger as text, by id, and the timetable's mark under an empty id. Empty text is for none.
using LedgerTexts = std::map<std::string, std::string>;

class Automation {
 public:
  // A jump of the host's clock is noticed within this time.
  static constexpr Duration between_looks_at_the_clock = 5s;

  using Revisions = std::map<std::string, std::uint64_t>;
  struct Changes {
    LedgerTexts texts{};
    Revisions revisions{};
  };

  Automation(TimerQueue& timers, Environment& environment, Fleet& fleet, Problems& problems);

  const AgendaPtr& agenda() const { return agenda_; }
  std::optional<NextChange> next_change_of(const Schedule& schedule) const {
    return environment_.trusts_clock ? timetable_.next_change_of(schedule) : std::nullopt;
  }
  // Call these before and after the fleet is configured.
  void catch_up();
  void configure(AgendaPtr agenda);

  // Releases the overrides of the displays that `staying` lacks. Returns whether any of them is still at it.
  bool release_all_but(const std::vector<Settings>& staying);

  // For the store. `on_change` is told how soon take_changes() should be called.
  void await_recall(std::function<void(Duration)> on_change);
  bool has_recalled() const;
  void recall(const LedgerTexts& stored);
  void set_store_works(bool works);
  Changes take_changes();
  void note_stored(const Revisions& revisions);
  // For a store that may have lost what it was given.
  void store_everything_again();

 private:
  void take_up_fleet();
  void part_with(const std::string& id, Ledger& ledger);
  bool follow_clock();
  bool judge_clock(WallTime now);
  void review_all();
  void note_change(const std::string& id);

  TimerQueue& timers_;
  Environment& environment_;
  Fleet& fleet_;
  Problems& problems_;
  AgendaPtr agenda_ = std::make_shared<const Agenda>();
  std::map<std::string, Ledger> ledgers_;
  Timetable timetable_;
  std::set<std::string> changed_;
  std::set<std::string> left_unreleased_;  // and warned of
  std::function<void(Duration)> on_change_ = [](Duration) {};
  std::string doubt_;
  Time configured_at_{};
  Duration clock_offset_{};  // of the host's clock from the one that doesn't jump
  Timer look_{timers_, [this] { catch_up(); }};
};

}  // namespace planar::driver
