// Who a display is. Each field is empty until it is known.
#pragma once

#include <string>

namespace planar::driver {

struct Identity {
  std::string model{};
  std::string family{};
  std::string serial{};
  std::string firmware{};
  std::string mac{};

  bool operator==(const Identity&) const = default;
};

}  // namespace planar::driver
