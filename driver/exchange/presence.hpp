// Works out from replies and silences whether a display is on, in standby, warming up or gone.
#pragma once

#include <optional>

#include "protocol/support/time.hpp"

namespace planar::driver {

enum class Phase { unknown, on, standby, warming, offline };

class Presence {
 public:
  static constexpr Duration longest_warm_up = 25s;

  Phase phase() const { return phase_; }
  // Empty until the display has answered or been given up on. Warm-up leaves it as it was.
  std::optional<bool> answering() const { return answering_; }
  // Something went unanswered, or the link broke, and nothing has been heard since.
  bool in_doubt() const { return in_doubt_; }
  bool power_went_unanswered() const { return power_silences_ > 0; }
  int silences() const { return silences_; }
  Time power_heard_at() const { return power_heard_at_; }

  // Returns false for an OFF that must be ignored: a display that was told to turn on may still report OFF
  // while it starts.
  bool heard_power(bool on, Time now);
  void heard_other();
  // `search_over` is false while there are baud rates or ids still to try.
  void silence(bool of_power, bool search_over);

  // Both of these start a warm-up, in which the display may ignore commands without counting as offline.
  void expect_power_on(Time now);
  void expect_deafness(Time until);
  void end_warm_up();
  bool is_being_started() const { return phase_ == Phase::warming && told_to_start_; }
  Time warm_until() const { return warm_until_; }

  void line_broke() { in_doubt_ = true; }
  void line_unreachable();

 private:
  void heard();
  void give_up_if_silent();

  Phase phase_ = Phase::unknown;
  std::optional<bool> answering_;
  bool in_doubt_ = false;
  bool told_to_start_ = false;
  int silences_ = 0;
  int power_silences_ = 0;
  Time warm_until_ = long_ago;
  Time power_heard_at_ = long_ago;
};

}  // namespace planar::driver
