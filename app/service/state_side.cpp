#include "app/service/state_side.hpp"

#include <unistd.h>

namespace planar::app {

StateSide::StateSide(boost::asio::io_context& io, driver::Core& core, Archivist& archivist, Api& api,
                     const Config& config, std::optional<StateFolder>& folder)
    : core_(core),
      archivist_(archivist),
      path_(config.state_dir),
      folder_(folder),
      socket_(io, command_socket_options(api, config.full_name())) {
  keep_trying();
}

// Some backup programs stumble over a socket.
StateSide::~StateSide() {
  if (folder_) ::unlink(folder_->socket_address().c_str());
}

Expected<void> StateSide::take_folder() {
  if (!folder_) {
    auto taken = StateFolder::take(path_);
    if (!taken) {
      archivist_.go_on_without_folder();
      return fail("{}{}", taken.error(), archivist_.consequences_of_failure());
    }
    folder_.emplace(std::move(*taken));
  }
  if (!has_store_) archivist_.use(path_ / store_file_name);
  has_store_ = true;
  return socket_.listen_on_path(folder_->socket_address()).map_error([&](const std::string& cause) {
    return fmt::format(
        "no socket can be made in the state directory {}: {}; so the command line can't reach this gateway",
        path_.string(), cause);
  });
}

void StateSide::keep_trying() {
  const auto outcome = take_folder();
  auto failure = outcome ? "" : outcome.error();
  if (!outcome) {
    core_.problems().report({driver::problem::store_failed, failure}, failure);
    retry_.set_in(Keeper::between_tries);
  }
  if (failure != failure_)
    core_.problems().resolve(driver::problem::store_failed, std::exchange(failure_, std::move(failure)));
}

}  // namespace planar::app
