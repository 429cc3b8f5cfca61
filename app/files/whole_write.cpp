#include "app/files/whole_write.hpp"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

namespace planar::app {
namespace {

std::error_code error_unless(bool has_worked) { return {has_worked ? 0 : errno, std::generic_category()}; }

std::error_code write_and_sync(const std::filesystem::path& file, std::string_view text) {
  constexpr mode_t for_owner_and_group = 0640;
  ::unlink(file.c_str());
  const int descriptor = ::open(file.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, for_owner_and_group);
  if (descriptor < 0) return error_unless(false);
  // The service's umask would keep its group from running `check`.
  ::fchmod(descriptor, for_owner_and_group);
  for (ssize_t size = 0; !text.empty() && (size = ::write(descriptor, text.data(), text.size())) > 0;)
    text.remove_prefix(static_cast<std::size_t>(size));
  const auto error = error_unless(text.empty() && ::fsync(descriptor) == 0);
  ::close(descriptor);
  return error;
}

// Some file systems have no hard links.
std::error_code keep_as(const std::filesystem::path& file, const std::filesystem::path& previous) {
  std::error_code error;
  if (!std::filesystem::exists(file, error)) return error;
  std::filesystem::remove(previous, error);
  std::filesystem::create_hard_link(file, previous, error);
  if (error) std::filesystem::copy_file(file, previous, error);
  return error;
}

// The new file is in place by now, so a failure here is no reason to say that nothing has changed.
void sync_folder(const std::filesystem::path& folder) {
  const int descriptor = ::open(folder.c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC);
  if (descriptor < 0) return;
  ::fsync(descriptor);
  ::close(descriptor);
}

}  // namespace

Expected<void> replace_file(const std::filesystem::path& file, std::string_view text,
                            const std::filesystem::path& previous) {
  const std::filesystem::path draft = file.string() + ".new";
  auto error = write_and_sync(draft, text);
  if (!error) error = keep_as(file, previous);
  if (!error) std::filesystem::rename(draft, file, error);
  if (error) {
    ::unlink(draft.c_str());
    return fail("{} can't be written: {}", file.string(), error.message());
  }
  sync_folder(file.parent_path());
  return {};
}

}  // namespace planar::app
