// Finds the other programs that have a serial port open. Most of them take no lock, and silently take the
// display's replies.
#pragma once

#include <string>

namespace planar::protocol {

// Such as `minicom (pid 412)`, or empty. Only root sees the programs of other users.
std::string other_users_of_port(const std::string& path);

bool is_pseudo_terminal(const std::string& path);

}  // namespace planar::protocol
