#include "protocol/link/port_users.hpp"

#include <filesystem>
#include <fstream>
#include <list>
#include <mutex>

#include <fmt/format.h>
#include <sys/stat.h>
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

}  // namespace planar::protocol
