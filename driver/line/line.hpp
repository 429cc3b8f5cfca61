// The displays at one address, taking turns on their link with one request in flight.
// It is told of events and the time, and needs advance() after each of them and when that last asked for.
#pragma once

#include <memory>

#include "driver/display.hpp"
#include "protocol/link/link.hpp"
#include "protocol/wire/correlator.hpp"

namespace planar::driver {

class Line {
 public:
  Line(protocol::Address address, Environment& environment);

  const protocol::Address& address() const { return address_; }
  const std::vector<std::unique_ptr<Display>>& displays() const { return displays_; }

  Display& add(Settings settings);
  void remove(const Display& display);

  void link_opened(Time now);
  void link_failed(const std::string& cause, Time now);
  void link_received(protocol::ByteView bytes, Time now);

  // Does all that is due, and returns when it next must be called.
  Time advance(protocol::Link& link, Time now);

 private:
  struct Flight {
    Display* display = nullptr;  // null where it was removed meanwhile
    Time sent_at{};
    Time deadline{};
    Duration pause{};
    bool likely_silent = false;
  };

  void land(Answer::Status status, protocol::Frame reply, Time now);
  void lose_track(Time now);
  void check_sharing();
  bool seems_dead(Time now) const;
  Time give_up_waiting(Time now);
  Time send_next(protocol::Link& link, Time now);
  Time ready_at(const Display& display) const;

  protocol::Address address_;
  Environment& environment_;
  protocol::Correlator correlator_;
  std::vector<std::unique_ptr<Display>> displays_;
  std::optional<Flight> flight_;

  bool open_ = false;
  bool ever_open_ = false;
  bool proved_ = false;
  bool barred_ = false;
  int answers_ = 0;             // on this connection, counted up to two
  Time changed_at_ = long_ago;  // when the link last opened or closed
  Time quiet_since_ = long_ago;
  Time silent_ones_after_ = long_ago;
  int requests_in_a_row_ = 0;
};

}  // namespace planar::driver
