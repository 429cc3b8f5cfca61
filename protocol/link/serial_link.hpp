// A link over a serial port, at 8N1. It locks the port, and refuses one that another program has locked.
#pragma once

#include <utility>

#include <boost/asio/serial_port.hpp>

#include "protocol/link/port_users.hpp"
#include "protocol/link/stream_link.hpp"

namespace planar::protocol {

class SerialLink final : public StreamLink<boost::asio::serial_port> {
 public:
  SerialLink(boost::asio::io_context& io, std::string path, LinkEvents& events)
      : StreamLink(io, events), path_(std::move(path)) {}
  ~SerialLink() override { release_port(); }

  void send(ByteView bytes, int baud) override;
  Withdrawal withdraw_undelivered() override;

 private:
  void open() override;
  std::string describe_loss(const boost::system::error_code& error) const override;
  void about_to_close() override { release_port(); }
  void release_port();
  const std::string& other_users();

  std::string path_;
  std::optional<HeldPort> held_;
  std::string other_users_;
  Time looked_for_users_at_ = long_ago;
  int baud_ = 0;
};

}  // namespace planar::protocol
