// What must outlast a restart of one display's automation: what its schedules owe it, its pause, its override
// with the values to put back, and how much of its baseline is written.
#pragma once

#include <cstdint>
#include <map>

#include "driver/automation/occurrences.hpp"

namespace planar::driver {

// A setting that a schedule has yet to write. Its value is the one that the scene has by then.
struct Debt {
  std::string code{};
  std::string schedule{};
  std::string scene{};
  WallTime since{};
  std::optional<WallTime> until{};
  std::optional<WallTime> lapses{};  // a power-off with no `until`; a pause or an override puts this off
  bool ignores_pause = false;

  bool operator==(const Debt&) const = default;
};

struct Override {
  std::string scene{};
  std::optional<WallTime> ends_at{};
  Time ends = never;  // the same by a clock that doesn't jump, which is not stored

  bool operator==(const Override&) const = default;
};

// By code. An empty value is one that could not be read, so there is nothing to put back.
using Values = std::map<std::string, std::string, std::less<>>;

struct SavedValues {
  // A silent display may be asleep or away, and only a try at waking it tells which.
  enum class Power : std::uint8_t { read, assumed_off, in_doubt };

  std::string scene{};
  std::string place{};
  std::string unit{};  // empty until the display has said which it is
  Values values{};
  Power power = Power::read;

  bool operator==(const SavedValues&) const = default;
};

struct LedgerContents {
  std::vector<std::string> schedules{};  // that it was in when their times were last looked at
  std::vector<Debt> debts{};
  bool is_paused = false;
  std::optional<WallTime> held_up_since{};  // while there is a pause or an override
  std::optional<Override> override{};
  SavedValues saved{};
  std::string baseline_unit{};
  Values baseline{};  // what has been written to that unit, or need not be

  // Whether an override lasts, or its release has yet to put something back.
  bool has_override_under_way() const { return override || !saved.values.empty(); }
  bool operator==(const LedgerContents&) const = default;
};

class Ledger {
 public:
  static constexpr Duration power_off_lapses_after = 2h;

  const LedgerContents* operator->() const { return &contents_; }
  const LedgerContents& contents() const { return contents_; }
  // For a change, which is then to be stored.
  LedgerContents& edit() {
    ++revision_;
    return contents_;
  }
  std::uint64_t revision() const { return revision_; }
  bool is_stored() const { return stored_revision_ == revision_; }
  void note_stored(std::uint64_t revision) { stored_revision_ = revision; }

  enum class Cause { its_time, asked_for };
  void owe(const Occurrence& occurrence, Cause cause, WallTime now);
  std::vector<Debt> take_lapsed_debts(WallTime now);
  std::optional<WallTime> next_lapse() const;
  void cancel_debt(std::string_view code);
  void forget_saved(std::string_view code);

  void set_paused(bool is_paused, WallTime now);
  void set_override(std::optional<Override> override, WallTime now);

  // Takes in what an earlier run stored. A pause or an override that was asked for meanwhile stands.
  void recall(LedgerContents earlier, WallTime now);

 private:
  void note_hold_up(WallTime now);
  std::optional<WallTime> end_of(const Debt& debt) const;

  LedgerContents contents_;
  std::uint64_t revision_ = 0;
  std::uint64_t stored_revision_ = 0;
  bool was_told_of_pause_ = false;
  bool was_told_of_override_ = false;
};

}  // namespace planar::driver
