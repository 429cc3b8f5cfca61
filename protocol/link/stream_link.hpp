// What TCP and serial links share: reading for ever, and opening again after a failure.
#pragma once

#include <array>
#include <utility>

#include <boost/asio/buffer.hpp>
#include <boost/asio/io_context.hpp>

#include "protocol/link/link.hpp"
#include "protocol/support/alarm.hpp"
#include "protocol/support/backoff.hpp"
#include "protocol/support/lifetime.hpp"

namespace planar::protocol {

template <typename Stream>
class StreamLink : public Link {
 public:
  void reopen() final { retry_in(Duration{}); }
  void reset_backoff() override { backoff_.reset(); }

 protected:
  StreamLink(boost::asio::io_context& io, LinkEvents& events)
      : stream_(io), events_(events), retry_(io, [this] { open(); }) {
    retry_.set(long_ago);
  }

  // Starts one attempt to open the stream, which must end in a call of opened() or failed().
  virtual void open() = 0;
  virtual std::string describe_loss(const boost::system::error_code& error) const = 0;
  virtual void about_to_close() {}

  void opened() {
    read();
    events_.link_opened();
  }

  void failed(const std::string& cause) {
    retry_in(backoff_.next());
    events_.link_failed(cause);
  }

  LinkEvents& events() { return events_; }
  Stream& stream() { return stream_; }
  // A handler guarded by this does nothing once the current attempt to open, or its connection, has ended.
  const Lifetime& attempt() const { return attempt_; }

 private:
  void read() {
    stream_.async_read_some(boost::asio::buffer(buffer_),
                            attempt_.guard([this](const boost::system::error_code& error, std::size_t size) {
                              if (error) {
                                failed(describe_loss(error));
                                return;
                              }
                              // The bytes are copied, because the next read may overwrite the buffer at once.
                              // That read is started first, because link_received() may close the link.
                              const auto bytes = buffer_;
                              read();
                              events_.link_received({bytes.data(), size});
                            }));
  }

  void retry_in(Duration delay) {
    attempt_.renew();
    about_to_close();
    boost::system::error_code ignored;
    ignored = stream_.close(ignored);
    retry_.set_in(delay);
  }

  std::array<std::uint8_t, 128> buffer_{};
  Stream stream_;
  LinkEvents& events_;
  Alarm retry_;
  // The longest delay is short enough that a display's return is noticed within 10 s.
  Backoff backoff_{50ms, 2s};
  Lifetime attempt_;
};

}  // namespace planar::protocol
