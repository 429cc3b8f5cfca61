// Takes the state directory for a running gateway: it gives the store its file, and the command line its
// socket. A directory that can't be had is a problem, and is tried again while the displays are served.
#pragma once

#include "app/config/config.hpp"
#include "app/store/state_folder.hpp"
#include "app/web/command_socket.hpp"

namespace planar::app {

class StateSide {
 public:
  // `folder` must outlive the archivist, so that no other gateway has the store before its last write. It may
  // have been taken already.
  StateSide(boost::asio::io_context& io, driver::Core& core, Archivist& archivist, Api& api,
            const Config& config, std::optional<StateFolder>& folder);
  ~StateSide();

 private:
  Expected<void> take_folder();
  void keep_trying();

  driver::Core& core_;
  Archivist& archivist_;
  std::filesystem::path path_;
  std::optional<StateFolder>& folder_;
  HttpServer socket_;
  bool has_store_ = false;
  std::string failure_;
  Timer retry_{core_.timers(), [this] { keep_trying(); }};
};

}  // namespace planar::app
