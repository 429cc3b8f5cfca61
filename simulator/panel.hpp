// Simulates one display's firmware. It stores the settings, runs its clock and its weekly timers, and gives
// no reply to an invalid request.
#pragma once

#include "protocol/profile/profile.hpp"
#include "simulator/faults.hpp"

namespace planar::simulator {

struct PanelOptions {
  protocol::ProfilePtr profile{};
  std::string model{};
  std::optional<std::uint8_t> monitor_id{};  // empty to answer every id
  int number = 1;                            // gives it a serial number and MAC address of its own
  bool on = true;
  Duration warm_up = 2s;
  std::chrono::sys_seconds clock = std::chrono::sys_days{std::chrono::year{2026} / 1 / 1};
};

class Panel {
 public:
  Panel(PanelOptions options, Time now);

  bool is_addressed_by(const protocol::Frame& request) const;
  // Carries out the request and returns the data of the reply, or nothing if the display stays silent.
  std::optional<protocol::Bytes> respond(const protocol::Frame& request, const Faults& faults, Time now);

  // These read and change a setting directly, as someone using the display's own menu would.
  std::uint8_t get(std::string_view code, Time now) const;
  void set(std::string_view code, std::uint8_t byte, Time now);
  // The baud rate that the display's own setting selects, if its profile has such a setting.
  std::optional<int> baud() const;

  const protocol::Profile& profile() const { return *options_.profile; }
  std::size_t presses() const { return presses_; }

 private:
  bool listens_to(const protocol::Command& command, Time now) const;
  protocol::Bytes text_of(const protocol::Command& command, const Faults& faults) const;
  void set_if_valid(const protocol::Command* command, std::string_view value);
  void reset();
  void press(const protocol::Command& command, std::uint8_t byte, Time now);
  void set_days(const protocol::Command& command, std::uint8_t mask, Time now);
  std::optional<std::size_t> clock_field(const protocol::Command& command) const;
  std::array<int, 5> clock_fields(Time now) const;
  void set_clock_field(std::size_t field, int value, Time now);
  struct Firing {
    bool turns_on;
    Time at;
  };
  std::optional<Firing> last_firing(Time now) const;
  void run_timers(Time now);
  std::chrono::sys_time<Duration> clock_at(Time now) const { return options_.clock + (now - clock_set_at_); }

  PanelOptions options_;
  protocol::Bytes values_;
  Time clock_set_at_;
  Time timers_ran_at_;
  Time deaf_until_ = long_ago;
  std::size_t presses_ = 0;
};

}  // namespace planar::simulator
