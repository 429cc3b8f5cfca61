// A link over a serial port, at 8N1. It refuses a port that another program has locked.
#pragma once

#include <utility>

#include <boost/asio/serial_port.hpp>

#include "protocol/link/stream_link.hpp"

namespace planar::protocol {

class SerialLink final : public StreamLink<boost::asio::serial_port> {
 public:
  SerialLink(boost::asio::io_context& io, std::string path, LinkEvents& events)
      : StreamLink(io, events), path_(std::move(path)) {}

  void send(ByteView bytes, int baud) override;

 private:
  void open() override;
  std::string describe_loss(const boost::system::error_code& error) const override;

  std::string path_;
  int baud_ = 0;
};

}  // namespace planar::protocol
