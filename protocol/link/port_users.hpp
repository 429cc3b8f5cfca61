// Finds who else has a serial port open: another link of this program, or other programs. Most of those take
// no lock, and silently take the display's replies.
#pragma once

#include <optional>
#include <string>

#include <sys/types.h>

namespace planar::protocol {

// Notes, for as long as it lives, that this program holds the port at `path`. Any thread may make one.
class HeldPort {
 public:
  explicit HeldPort(const std::string& path);
  ~HeldPort();
  HeldPort(const HeldPort&) = delete;
  HeldPort& operator=(const HeldPort&) = delete;

  // The path by which this program holds the device that `path` leads to.
  static std::optional<std::string> name_of(const std::string& path);

 private:
  std::string path_;
  std::optional<dev_t> device_;
};

// Such as `minicom (pid 412)`, or empty. Only root sees the programs of other users.
std::string other_users_of_port(const std::string& path);

bool is_pseudo_terminal(const std::string& path);
// It doesn't open it, which is enough to set some devices off. A pseudo-terminal counts, such as socat makes,
// unless it is somebody's terminal.
bool is_serial_port(const std::string& path);

}  // namespace planar::protocol
