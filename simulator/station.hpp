// A Station is all that is simulated at one address: its displays (panels), the line's baud rate, and their
// faults. A Responder does no I/O: it is given bytes and the time, and says which bytes to send back when.
#pragma once

#include <deque>
#include <functional>

#include "protocol/wire/frame_reader.hpp"
#include "simulator/panel.hpp"

namespace planar::simulator {

struct Station {
  std::vector<Panel> panels{};
  Faults faults{};
  // Replies take as long as they would at this rate. On a serial line it is also the only rate that a panel
  // understands, until its baud rate setting is changed. Zero turns both effects off.
  int baud = 0;
  // Sees each request that a panel answered.
  std::function<void(const protocol::Frame&)> on_request{};

  void set_baud(int rate, Time now);
};

// Answers the requests that reach a station over one connection.
class Responder {
 public:
  struct Output {
    Time at{};
    protocol::Bytes bytes{};
    bool hang_up = false;
  };

  Responder(Station& station, Time now);

  // `line_baud` is the sender's rate on a serial line, and zero otherwise.
  void receive(protocol::ByteView bytes, int line_baud, Time now);
  std::optional<Output> take_due(Time now);
  Time next_due() const;

 private:
  void handle(const protocol::Frame& request, int line_baud, Time now);
  void reply(const protocol::Frame& frame, const std::optional<Glitch>& glitch, Time earliest);
  void emit(protocol::Bytes bytes, Time earliest, bool hang_up = false);
  Duration wire_time(std::size_t bytes) const;

  Station& station_;
  protocol::FrameReader reader_;
  std::deque<Output> outputs_;
  Time idle_since_;
  Time last_output_ = long_ago;
};

}  // namespace planar::simulator
