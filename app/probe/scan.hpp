// Asks many ports at a time whether they lead to a display, and which. It only reads.
#pragma once

#include "app/probe/search.hpp"

namespace planar::app {

struct ScannedDisplay {
  protocol::Address address{};
  bool on = false;
  // As the display gives them. It gives neither while it is off.
  std::string model{};
  std::string serial{};
  // Only a survey gives these. A display that answers to any monitor id has none.
  std::optional<int> monitor_id{};
  std::optional<int> baud{};
  std::vector<std::string> advice{};
};

struct OtherPort {
  protocol::Address address{};
  NotFound why{};
};

// Each list is in the order of the addresses given.
struct ScanResult {
  std::vector<ScannedDisplay> displays{};
  std::vector<OtherPort> silent{};  // open, with no display behind it that answers
  std::vector<OtherPort> unreachable{};
};

ScanResult ask_for_displays(const std::vector<protocol::Address>& addresses, std::size_t most_at_once,
                            const Progress& progress);

}  // namespace planar::app
