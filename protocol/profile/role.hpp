// A role is what a command means to the gateway, such as "this one is the volume". Code asks a profile for a
// role, never for a command's code, so that another family can use other codes.
#pragma once

#include <span>

#include "protocol/profile/kind.hpp"

namespace planar::protocol {

enum class Role {
  none,
  input,
  volume,
  mute,
  remote,
  baud_rate,
  serial_number,
  model_name,
  firmware,
  mac_address,
  ip_address,
  netmask,
  router,
  dhcp,
  save_network,
  enabled_days,
  disabled_days,
  clock,
  // The times at which the weekly timers turn the display on and off:
  mon_on,
  mon_off,
  tue_on,
  tue_off,
  wed_on,
  wed_off,
  thu_on,
  thu_off,
  fri_on,
  fri_off,
  sat_on,
  sat_off,
  sun_on,
  sun_off,
};

struct RoleInfo {
  Role role;
  std::string_view name;          // as profiles spell it
  std::string_view default_code;  // the command that has the role, where a profile gives it to no other
  Kind kind;                      // the kind that a command needs to be given this role
};

// Every role but `none`.
std::span<const RoleInfo> roles();
const RoleInfo& info_of(Role role);

}  // namespace planar::protocol
