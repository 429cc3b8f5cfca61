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

// A real port's exclusive flag ends when the port is closed. That of a pseudo-terminal, such as socat makes,
// outlasts a program that is killed. So ours is signed, with a window size, which means nothing on a serial
// line.
constexpr winsize our_signature{.ws_row = 0, .ws_col = 0, .ws_xpixel = 0x5032, .ws_ypixel = 0x4D51};

bool is_signed_by_us(int port) {
  winsize size{};
  return ::ioctl(port, TIOCGWINSZ, &size) == 0 && size.ws_xpixel == our_signature.ws_xpixel &&
         size.ws_ypixel == our_signature.ws_ypixel;
}

void allow_others(int port) {
  const winsize unsigned_size{};
  if (is_signed_by_us(port)) ::ioctl(port, TIOCSWINSZ, &unsigned_size);
  ::ioctl(port, TIOCNXCL);
}

void keep_others_out(int port, const std::string& path) {
  ::ioctl(port, TIOCEXCL);
  if (!is_pseudo_terminal(path)) return;
  ::ioctl(port, TIOCSWINSZ, &our_signature);
  // Only root can open a port that has the flag. Anyone else would be locked out of a pseudo-terminal after a
  // crash.
  const int again = ::open(path.c_str(), O_RDWR | O_NOCTTY | O_NONBLOCK | O_CLOEXEC);
  if (again < 0) allow_others(port);
  if (again >= 0) ::close(again);
}

// Locks the port and sets it to raw 8N1. Returns 0, or an errno. The lock comes first, so that the settings
// of a port that another program is using are left alone. A gateway that is still running holds the flock.
int claim_port(int port) {
  int exclusive = 0;
  if (::ioctl(port, TIOCGEXCL, &exclusive) == 0 && exclusive != 0 && !is_signed_by_us(port)) return EBUSY;
  termios options{};
  if (::flock(port, LOCK_EX | LOCK_NB) != 0 || ::tcgetattr(port, &options) != 0) return errno;
  ::cfmakeraw(&options);
  options.c_cflag = (options.c_cflag | CLOCAL | CREAD) & ~tcflag_t{CSTOPB | CRTSCTS};
  options.c_iflag &= ~tcflag_t{IXOFF};
  return ::tcsetattr(port, TCSANOW, &options) == 0 && ::tcflush(port, TCIOFLUSH) == 0 ? 0 : errno;
}

}  // namespace

void SerialLink::open() {
  const auto* reach = events().link_reach();
  if (const auto allowed = reach ? reach->check_for_link({path_}) : Expected<void>{}; !allowed) {
    failed(allowed.error());
    return;
  }
  const int port = ::open(path_.c_str(), O_RDWR | O_NOCTTY | O_NONBLOCK | O_CLOEXEC);
  const int error = port < 0 ? errno : claim_port(port);
  if (error != 0) {
    if (port >= 0) ::close(port);
    const bool is_busy = error == EBUSY || error == EWOULDBLOCK;
    if (const auto name = is_busy ? HeldPort::name_of(path_) : std::nullopt) {
      failed(fmt::format("this program has the serial port open already, for the address {}", *name));
      return;
    }
    failed(describe_open_error(error) + (is_busy && !other_users().empty() ? ": " + other_users() : ""));
    return;
  }
  keep_others_out(port, path_);
  held_.emplace(path_);
  // Whoever kept us out until now must not be blamed any longer.
  if (!other_users_.empty()) looked_for_users_at_ = long_ago;
  if (!other_users().empty())
    events().link_warning("another program has the serial port open, and may take the display's replies: " +
                          other_users());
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

Withdrawal SerialLink::withdraw_undelivered() {
  ::tcflush(stream().native_handle(), TCOFLUSH);
  return Withdrawal::still_open;
}

std::string SerialLink::describe_loss(const boost::system::error_code& error) const {
  return fmt::format("the serial port went away ({})", error.message());
}

void SerialLink::release_port() {
  held_.reset();
  if (!stream().is_open()) return;
  // Otherwise close() would block until the port had sent it all.
  ::tcflush(stream().native_handle(), TCOFLUSH);
  allow_others(stream().native_handle());
}

// The search goes through every process, so it is not made at each attempt to open the port.
const std::string& SerialLink::other_users() {
  if (Clock::now() - looked_for_users_at_ > 1min) {
    looked_for_users_at_ = Clock::now();
    other_users_ = other_users_of_port(path_);
  }
  return other_users_;
}

}  // namespace planar::protocol
