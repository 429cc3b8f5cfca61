#include "app/store/state_folder.hpp"

#include <fcntl.h>
#include <sys/file.h>
#include <sys/un.h>
#include <unistd.h>

namespace planar::app {
namespace {

constexpr std::string_view socket_name = "planar2mqtt.sock";

std::string last_error() { return std::generic_category().message(errno); }

}  // namespace

Expected<StateFolder> StateFolder::take(const std::filesystem::path& path) {
  using std::filesystem::perms;
  std::error_code error;
  if (std::filesystem::create_directories(path, error))
    std::filesystem::permissions(path, perms::owner_all | perms::group_read | perms::group_exec, error);
  if (error) return fail("the state directory {} can't be made: {}", path.string(), error.message());
  StateFolder folder(path, ::open(path.c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC));
  if (folder.descriptor_ < 0)
    return fail("the state directory {} can't be opened: {}", path.string(), last_error());
  // A file system that has no locks is used without.
  if (::flock(folder.descriptor_, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK)
    return fail("the state directory {} is in use by another gateway, and each needs its own", path.string());
  return folder;
}

Expected<StateFolder, std::error_code> StateFolder::visit(const std::filesystem::path& path) {
  StateFolder folder(path, ::open(path.c_str(), O_PATH | O_DIRECTORY | O_CLOEXEC));
  if (folder.descriptor_ < 0) return tl::unexpected(std::error_code(errno, std::generic_category()));
  return folder;
}

StateFolder::~StateFolder() {
  if (descriptor_ >= 0) ::close(descriptor_);
}

std::string StateFolder::socket_address() const {
  auto address = (path_ / socket_name).string();
  if (address.size() < sizeof(sockaddr_un::sun_path)) return address;
  return fmt::format("/proc/self/fd/{}/{}", descriptor_, socket_name);
}

}  // namespace planar::app
