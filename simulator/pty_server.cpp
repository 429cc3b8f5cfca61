#include <filesystem>
#include <utility>

#include <boost/asio/posix/stream_descriptor.hpp>
#include <boost/asio/serial_port.hpp>
#include <fcntl.h>

#include "simulator/server.hpp"
#include "simulator/stream_responder.hpp"

namespace planar::simulator {
namespace {

namespace fs = std::filesystem;
using boost::asio::serial_port;
using boost::asio::posix::stream_descriptor;

class PtyServer final : public Server {
 public:
  PtyServer(boost::asio::io_context& io, Station& station, stream_descriptor master,
            const std::string& terminal, std::string path)
      : path_(std::move(path)),
        terminal_(io, terminal),
        responder_(io, std::move(master), station, [this] { return line_baud(); }) {
    ::fcntl(terminal_.native_handle(), F_SETFD, FD_CLOEXEC);
    if (station.baud != 0) terminal_.set_option(serial_port::baud_rate(static_cast<unsigned>(station.baud)));
    // Only a symlink to a pseudo-terminal, as an earlier run leaves, is replaced: never a real device or a
    // symlink to one.
    if (fs::is_symlink(path_) && fs::read_symlink(path_).parent_path() == "/dev/pts") fs::remove(path_);
    fs::create_symlink(terminal, path_);
  }

  ~PtyServer() override {
    std::error_code ignored;
    fs::remove(path_, ignored);
  }

  protocol::Address address() const override { return {path_}; }

 private:
  int line_baud() const {
    serial_port::baud_rate rate(1);
    boost::system::error_code error;
    error = terminal_.get_option(rate, error);
    return static_cast<int>(rate.value());
  }

  std::string path_;
  // Held open, or the master would fail to read while no client has the terminal.
  serial_port terminal_;
  StreamResponder<stream_descriptor> responder_;
};

}  // namespace

Expected<std::unique_ptr<Server>> serve_pty(boost::asio::io_context& io, Station& station,
                                            const std::string& path) {
  const auto refusal = [&](const std::string& cause) {
    return fail("can't make the terminal {}: {}", path, cause);
  };
  try {
    stream_descriptor master(io, ::posix_openpt(O_RDWR | O_NOCTTY | O_CLOEXEC));
    std::array<char, 64> terminal{};
    ::unlockpt(master.native_handle());
    ::ptsname_r(master.native_handle(), terminal.data(), terminal.size());
    return std::make_unique<PtyServer>(io, station, std::move(master), terminal.data(),
                                       fs::absolute(path).lexically_normal());
  } catch (const boost::system::system_error& error) {
    return refusal(error.code().message());
  } catch (const fs::filesystem_error& error) {
    return refusal(error.code().message());
  }
}

}  // namespace planar::simulator
