#include "driver/exchange/presence.hpp"

#include <algorithm>

namespace planar::driver {
namespace {

// Only POW is sure to be answered, so it alone can show that a display is gone.
constexpr int silences_to_give_up = 3;
constexpr int power_silences_to_give_up = 2;

}  // namespace

bool Presence::heard_power(bool on, Time now) {
  heard();
  power_heard_at_ = now;
  if (!on && phase_ == Phase::warming && told_to_start_) return false;
  if (!on) {
    phase_ = Phase::standby;
  } else if (phase_ != Phase::on && phase_ != Phase::warming) {
    // Whoever turned it on, it may answer POW before it answers anything else.
    expect_deafness(now + longest_warm_up);
  }
  return true;
}

void Presence::heard_other() {
  heard();
  phase_ = Phase::on;
}

void Presence::silence(bool of_power, bool search_over) {
  in_doubt_ = true;
  silences_ = std::min(silences_ + 1, silences_to_give_up);
  if (of_power) power_silences_ = std::min(power_silences_ + 1, power_silences_to_give_up);
  if (phase_ != Phase::warming && (phase_ != Phase::unknown || search_over)) give_up_if_silent();
}

void Presence::expect_power_on(Time now) {
  expect_deafness(now + longest_warm_up);
  told_to_start_ = true;
}

void Presence::expect_deafness(Time until) {
  phase_ = Phase::warming;
  warm_until_ = until;
  told_to_start_ = false;
}

void Presence::end_warm_up() {
  phase_ = answering_.value_or(false) ? Phase::on : Phase::offline;
  in_doubt_ = true;
  give_up_if_silent();
}

void Presence::line_unreachable() {
  if (phase_ != Phase::unknown) return;
  phase_ = Phase::offline;
  answering_ = false;
}

void Presence::heard() {
  answering_ = true;
  in_doubt_ = false;
  silences_ = power_silences_ = 0;
}

void Presence::give_up_if_silent() {
  if (silences_ < silences_to_give_up || power_silences_ < power_silences_to_give_up) return;
  phase_ = Phase::offline;
  answering_ = false;
}

}  // namespace planar::driver
