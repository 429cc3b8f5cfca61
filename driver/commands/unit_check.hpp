// Reads a display's serial number whenever another unit may have taken its place, and holds it against
// `expected_serial`. Until that is done, the display is sent no write but a power-on.
#pragma once

#include "driver/exchange/channel.hpp"

namespace planar::driver {

class UnitCheck {
 public:
  enum class Work { read, write };

  UnitCheck(DisplayState& state, const Channel& channel) : state_(state), channel_(channel) {}

  void doubt(Doubt doubt);
  // Call it before each job. Serial cables can change places with no reply lost, so a pinned display is asked
  // before each write, and before a read unless it has just been asked.
  void mind_pin(Work work);
  // Whether there is a serial number to compare, and it has not been compared since the last doubt.
  bool is_owed() const;
  // The same, or a wrong unit's has not been read for a moment.
  bool is_due() const;
  // `serial` is empty where the display gave none.
  void judge(const protocol::Value& serial);
  // It answers, but has not answered the read of its serial number.
  void note_silence();

 private:
  DisplayState& state_;
  const Channel& channel_;
  Time judged_at_ = long_ago;
  int silences_ = 0;
};

}  // namespace planar::driver
