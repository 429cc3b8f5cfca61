#include "protocol/link/serial_link.hpp"

#include <fcntl.h>
#include <sys/file.h>
#include <sys/ioctl.h>
#include <termios.h>
#include <unistd.h>

#include "protocol/support/expected.hpp"

namespace planar::protocol {
namespace {

std::string describe_open_error(int error) {
  switch (error) {
    case ENOENT: return "no such serial port; is the adapter plugged in?";
    case EACCES:
    case EPERM: return "permission denied; this user must be in the serial port's group, usually dialout";
    case EBUSY:
    case EWOULDBLOCK: return "the serial port is in use by another program";
    case ENOTTY: return "not a serial port";
    default: return std::generic_category().message(error);
  }
}

// Locks the port and sets it to raw 8N1. Returns 0, or an errno. The lock comes first, so that the settings
// of a port that another program is using are left alone.
int claim_port(int port) {
  int exclusive = 0;
  if (::ioctl(port, TIOCGEXCL, &exclusive) == 0 && exclusive != 0) return EBUSY;
  termios options{};
  if (::flock(port, LOCK_EX | LOCK_NB) != 0 || ::tcgetattr(port, &options) != 0) return errno;
  ::cfmakeraw(&options);
  options.c_cflag = (options.c_cflag | CLOCAL | CREAD) & ~tcflag_t{CSTOPB | CRTSCTS};
  options.c_iflag &= ~tcflag_t{IXOFF};
  return ::tcsetattr(port, TCSANOW, &options) == 0 && ::tcflush(port, TCIOFLUSH) == 0 ? 0 : errno;
}

}  // namespace

void SerialLink::open() {
  const int port = ::open(path_.c_str(), O_RDWR | O_NOCTTY | O_NONBLOCK | O_CLOEXEC);
  const int error = port < 0 ? errno : claim_port(port);
  if (error != 0) {
    if (port >= 0) ::close(port);
    failed(describe_open_error(error));
    return;
  }
  stream().assign(port);
  baud_ = 0;
  opened();
}

// Errors are ignored here, because they show up anyway: the pending read fails too, or the request times out.
void SerialLink::send(ByteView bytes, int baud) {
  boost::system::error_code error;
  if (std::exchange(baud_, baud) != baud) {
    error = stream().set_option(boost::asio::serial_port::baud_rate(static_cast<unsigned>(baud)), error);
  }
  // This calls ::write() directly, because Asio's write would block while the port's buffer is full.
  if (::write(stream().native_handle(), bytes.data(), bytes.size()) < 0)
    ::tcflush(stream().native_handle(), TCOFLUSH);
}

std::string SerialLink::describe_loss(const boost::system::error_code& error) const {
  return fmt::format("the serial port went away ({})", error.message());
}

}  // namespace planar::protocol
