// A TCP connection to a display or a serial converter. A host name is looked up for each attempt.
#pragma once

#include <utility>

#include <boost/asio/ip/tcp.hpp>

#include "protocol/link/open_link.hpp"
#include "protocol/link/stream_link.hpp"

namespace planar::protocol {

class TcpLink final : public StreamLink<boost::asio::ip::tcp::socket> {
 public:
  TcpLink(boost::asio::io_context& io, Address address, LinkEvents& events, HostLookup lookup);

  void send(ByteView bytes, int baud) override;
  // A protocol on top of this link may find the connection unusable.
  using StreamLink::failed;

 private:
  void open() override;
  void connect(std::vector<std::string> hosts);
  void connect_to_first(std::vector<std::string> hosts);
  std::string describe_loss(const boost::system::error_code& error) const override;

  boost::asio::io_context& io_;
  Address address_;
  HostLookup lookup_;
  Alarm give_up_;
  std::size_t timeouts_ = 0;
};

}  // namespace planar::protocol
