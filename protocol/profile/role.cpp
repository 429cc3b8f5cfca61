#include "protocol/profile/role.hpp"

#include <algorithm>
#include <array>

namespace planar::protocol {
namespace {

constexpr auto role_table = std::to_array<RoleInfo>({
    {Role::input, "input", "MIN", Kind::choice},
    {Role::volume, "volume", "VOL", Kind::number},
    {Role::mute, "mute", "MUT", Kind::on_off},
    {Role::remote, "remote", "RCU", Kind::key},
    {Role::baud_rate, "baud_rate", "BRA", Kind::choice},
    {Role::serial_number, "serial_number", "SER", Kind::text},
    {Role::model_name, "model_name", "MNA", Kind::text},
    {Role::firmware, "firmware", "GVE", Kind::text},
    {Role::mac_address, "mac_address", "MAC", Kind::mac},
    {Role::ip_address, "ip_address", "IP", Kind::ipv4},
    {Role::netmask, "netmask", "NETMASK", Kind::ipv4},
    {Role::router, "router", "GATEWAY", Kind::ipv4},
    {Role::dhcp, "dhcp", "DIP", Kind::on_off},
    {Role::save_network, "save_network", "SNS", Kind::action},
    {Role::enabled_days, "enabled_days", "AEN", Kind::days},
    {Role::disabled_days, "disabled_days", "AEF", Kind::days},
    {Role::clock, "clock", "CLOCK", Kind::clock},
    {Role::mon_on, "mon_on", "MON_ON", Kind::time},
    {Role::mon_off, "mon_off", "MON_OFF", Kind::time},
    {Role::tue_on, "tue_on", "TUE_ON", Kind::time},
    {Role::tue_off, "tue_off", "TUE_OFF", Kind::time},
    {Role::wed_on, "wed_on", "WED_ON", Kind::time},
    {Role::wed_off, "wed_off", "WED_OFF", Kind::time},
    {Role::thu_on, "thu_on", "THU_ON", Kind::time},
    {Role::thu_off, "thu_off", "THU_OFF", Kind::time},
    {Role::fri_on, "fri_on", "FRI_ON", Kind::time},
    {Role::fri_off, "fri_off", "FRI_OFF", Kind::time},
    {Role::sat_on, "sat_on", "SAT_ON", Kind::time},
    {Role::sat_off, "sat_off", "SAT_OFF", Kind::time},
    {Role::sun_on, "sun_on", "SUN_ON", Kind::time},
    {Role::sun_off, "sun_off", "SUN_OFF", Kind::time},
});
static_assert(role_table.size() == static_cast<std::size_t>(Role::sun_off));

}  // namespace

std::span<const RoleInfo> roles() { return role_table; }

const RoleInfo& info_of(Role role) { return *std::ranges::find(role_table, role, &RoleInfo::role); }

}  // namespace planar::protocol
