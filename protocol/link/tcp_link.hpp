// A TCP connection to a display or a serial converter. A host name is looked up for each attempt.
#pragma once

#include <utility>

#include <boost/asio/ip/tcp.hpp>

#include "protocol/link/lookup_queue.hpp"
#include "protocol/link/stale_connection.hpp"
#include "protocol/link/stream_link.hpp"

namespace planar::protocol {

class TcpLink final : public StreamLink<boost::asio::ip::tcp::socket> {
 public:
  TcpLink(boost::asio::io_context& io, Address address, LinkEvents& events, HostLookup lookup);
  // NOLINTNEXTLINE(bugprone-exception-escape): Asio throws only for an address that no IP socket has
  ~TcpLink() override { close_socket(); }

  void send(ByteView bytes, int baud) override;
  Withdrawal withdraw_undelivered() override;
  void reset_backoff() override;
  // A protocol on top of this link may find the connection unusable.
  using StreamLink::failed;

 private:
  void open() override;
  void looked_up(Expected<std::vector<std::string>> hosts);
  void connect(std::vector<std::string> hosts);
  void connect_to_first(std::vector<std::string> hosts);
  std::uint16_t choose_local_port(const boost::asio::ip::tcp::endpoint& remote);
  std::string describe_loss(const boost::system::error_code& error) const override;
  void about_to_close() override;
  void close_socket();

  boost::asio::io_context& io_;
  Address address_;
  HostLookup lookup_;
  std::shared_ptr<Lookup> pending_lookup_;
  bool lookup_failed_ = false;
  Alarm give_up_;
  std::size_t timeouts_ = 0;
  StaleConnection stale_;
};

}  // namespace planar::protocol
