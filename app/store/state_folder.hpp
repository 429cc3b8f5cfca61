// The state directory, which one gateway at a time may have.
#pragma once

#include <filesystem>
#include <utility>

#include "protocol/support/expected.hpp"

namespace planar::app {

class StateFolder {
 public:
  // Makes it if it is missing, and locks it for as long as the result lives.
  static Expected<StateFolder> take(const std::filesystem::path& path);
  // For a client, which neither makes nor locks it.
  static Expected<StateFolder, std::error_code> visit(const std::filesystem::path& path);

  StateFolder(StateFolder&& other) noexcept
      : path_(std::move(other.path_)), descriptor_(std::exchange(other.descriptor_, -1)) {}
  ~StateFolder();

  // A socket's address holds about 100 bytes. So for a long path, this leads through our descriptor.
  std::string socket_address() const;

 private:
  StateFolder(std::filesystem::path path, int descriptor) : path_(std::move(path)), descriptor_(descriptor) {}

  std::filesystem::path path_;
  int descriptor_;
};

}  // namespace planar::app
