// How much of a display's baseline its present unit has been given.
#pragma once

#include "driver/automation/saver.hpp"

namespace planar::driver {

class Baseline {
 public:
  Baseline(const DisplayState& state, Ledger& ledger) : state_(state), ledger_(ledger) {}

  void assign(Wishes wishes) { wishes_ = std::move(wishes); }
  const Wishes& wishes() const { return wishes_; }
  std::size_t count_differences() const;

  bool awaits_unit() const { return !knows_unit_ && !(wishes_.empty() && ledger_->baseline.empty()); }
  // Returns whether it has just learnt which unit is there. A new one is owed all of it.
  bool check_unit(const Saver& saver);
  void forget_unit();
  // Empty until the unit is known.
  Wishes take_unwritten();
  // It has been written, or is not to be.
  void settle(const std::string& code);

 private:
  const DisplayState& state_;
  Ledger& ledger_;
  Wishes wishes_;
  std::set<std::string> settled_;  // and not yet in the ledger
  bool knows_unit_ = false;
};

}  // namespace planar::driver
