// Reads what an override will change before it does, and keeps those values for the unit that they came from.
#pragma once

#include "driver/automation/errands.hpp"

namespace planar::driver {

class Saver {
 public:
  Saver(const Channel& channel, Ledger& ledger)
      : channel_(channel), state_(channel.state()), ledger_(ledger) {}

  // Which unit answers: its serial number, or for one that has none its place. Empty until that is known, and
  // while it can't be asked. `earlier` stands for a unit that stays silent on this, which is no evidence.
  std::string unit(const std::string& earlier) const;
  // Drops the saved values if another unit answers.
  void check_unit();

  // Saves what needs no read, and returns what must be read before anything of `forced` is written. The
  // serial number is among that while it is needed.
  std::vector<std::string> save_what_is_known(const Wishes& forced);
  Time may_read_at() const { return may_read_at_; }
  void take_readings(const Step& step, const Result& result, const Wishes& forced);
  void note_wake(const Result& result);

 private:
  void save(const Wish& wish, std::string value);

  const Channel& channel_;
  const DisplayState& state_;
  Ledger& ledger_;
  Time may_read_at_ = long_ago;
  int failed_reads_ = 0;
  bool was_last_off_ = false;  // before it fell silent
};

}  // namespace planar::driver
