#include "protocol/link/port_users.hpp"

#include <filesystem>
#include <fstream>
#include <list>
#include <mutex>
#include <sstream>

#include <fmt/format.h>
#include <sys/stat.h>
#include <sys/sysmacros.h>
#include <unistd.h>

#include "protocol/support/text.hpp"

namespace planar::protocol {
namespace {

namespace fs = std::filesystem;

// A process may end while it is looked at, which must not throw.
template <typename BlockingClient>
void for_each_entry(const fs::path& folder, BlockingClient visit) {
  std::error_code error;
  for (fs::directory_iterator entry(folder, error), end; !error && entry != end; entry.increment(error))
    visit(entry->path());
}

bool uses_port(const fs::path& process, const fs::path& device, bool is_pseudo) {
  bool has_port = false;
  bool has_master = false;
  for_each_entry(process / "fd", [&](const fs::path& descriptor) {
    std::error_code ignored;
    const auto target = fs::read_symlink(descriptor, ignored);
    has_port = has_port || target == device;
    has_master = has_master || target.filename() == "ptmx";
  });
  // The program that makes a pseudo-terminal, such as socat, often keeps it open without reading it.
  return has_port && !(is_pseudo && has_master);
}

struct HeldPorts {
  std::mutex mutex;
  std::list<const HeldPort*> ports;
};

HeldPorts& held_ports() {
  static HeldPorts held;
  return held;
}

std::optional<dev_t> device_at(const std::string& path) {
  struct stat status{};
  return ::stat(path.c_str(), &status) == 0 && S_ISCHR(status.st_mode) ? std::optional{status.st_rdev}
                                                                       : std::nullopt;
}

bool is_somebodys_terminal(dev_t device) {
  bool is_found = false;
  for_each_entry("/proc", [&](const fs::path& process) {
    std::string line;
    std::getline(std::ifstream(process / "stat"), line);
    // After the program's name come its state, its parent, its group, its session and its terminal.
    std::istringstream fields(line.substr(line.rfind(')') + 1));
    std::string skipped;
    dev_t terminal = 0;
    fields >> skipped >> skipped >> skipped >> skipped >> terminal;
    is_found = is_found || terminal == device;
  });
  return is_found;
}

}  // namespace

HeldPort::HeldPort(const std::string& path) : path_(path), device_(device_at(path)) {
  const std::scoped_lock lock(held_ports().mutex);
  held_ports().ports.push_back(this);
}

HeldPort::~HeldPort() {
  const std::scoped_lock lock(held_ports().mutex);
  held_ports().ports.remove(this);
}

std::optional<std::string> HeldPort::name_of(const std::string& path) {
  const auto device = device_at(path);
  if (!device) return std::nullopt;
  const std::scoped_lock lock(held_ports().mutex);
  for (const auto* port : held_ports().ports) {
    if (port->device_ == device) return port->path_;
  }
  return std::nullopt;
}

std::string other_users_of_port(const std::string& path) {
  std::error_code error;
  const auto device = fs::canonical(path, error);
  if (error) return {};
  const bool is_pseudo = is_pseudo_terminal(path);
  std::vector<std::string> users;
  for_each_entry("/proc", [&](const fs::path& process) {
    const auto pid = text::whole_number(process.filename().native());
    if (!pid || *pid == ::getpid() || !uses_port(process, device, is_pseudo)) return;
    std::string name;
    std::getline(std::ifstream(process / "comm"), name);
    users.push_back(fmt::format("{} (pid {})", text::printable(name), *pid));
  });
  return text::join(users);
}

bool is_pseudo_terminal(const std::string& path) {
  std::error_code ignored;
  return fs::canonical(path, ignored).parent_path() == "/dev/pts";
}

bool is_serial_port(const std::string& path) {
  const auto device = device_at(path);
  if (!device) return false;
  const auto kind = major(*device);
  // Linux's own numbers: 4 has the consoles and then ttyS, 5 has /dev/tty, /dev/console and /dev/ptmx, and
  // 166, 188 and 204 have ttyACM, ttyUSB and ttyAMA. Other ports have no fixed number.
  if (kind == 4 || kind == 5) return kind == 4 && minor(*device) >= 64;
  if (kind == 166 || kind == 188 || kind == 204) return true;
  if (is_pseudo_terminal(path)) return !is_somebodys_terminal(*device);
  std::error_code ignored;
  return fs::read_symlink(fmt::format("/sys/dev/char/{}:{}/subsystem", kind, minor(*device)), ignored)
             .filename() == "tty";
}

}  // namespace planar::protocol
