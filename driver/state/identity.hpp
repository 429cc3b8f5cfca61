// Who a display is. Each field is empty until it is known.
#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <string>

#include "protocol/profile/role.hpp"

namespace planar::driver {

// Those of the commands that it is read with.
inline constexpr std::array identity_roles{protocol::Role::serial_number, protocol::Role::model_name,
                                           protocol::Role::firmware, protocol::Role::mac_address};

// How sure it is which unit answers at a display's address.
enum class Unit : std::uint8_t {
  unchecked,  // it has been out of touch since its serial number was read, or that has yet to be read
  presumed,   // it has answered throughout since then, and is to be asked again
  confirmed,
  nameless,  // it gave no serial number, or there is none to compare with
  wrong,     // not the one that `expected_serial` names
};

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
