// Who a display is. Each field is empty until it is known.
#pragma once

#include <optional>
#include <string>

namespace planar::driver {

struct Identity {
  std::string model{};
  std::string family{};
  std::string serial{};
  std::string firmware{};
  std::string mac{};
  // Whether it is surely of that family. One that is not may be another maker's, with the same framing.
  std::optional<bool> confirmed{};

  bool operator==(const Identity&) const = default;
};

}  // namespace planar::driver
