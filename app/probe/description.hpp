// Asks a display that is on what it is, as the gateway would.
#pragma once

#include "app/probe/direct_display.hpp"

namespace planar::app {

struct Description {
  // Its power saving is such that, once it is off, it may not be woken from afar.
  struct DeepSleep {
    std::string code;
    std::string mode;
    std::string waking_mode;
  };

  driver::Identity identity{};
  protocol::ProfilePtr profile{};  // null where the family is unknown
  std::vector<std::string> warnings{};
  std::optional<DeepSleep> deep_sleep{};
};

Description describe(DirectDisplay& display);

std::string as_sentence(const std::string& text);

}  // namespace planar::app
