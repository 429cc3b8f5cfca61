// A link to a serial converter in telnet or RFC 2217 mode. It counts as open once the options are settled.
#pragma once

#include "protocol/link/tcp_link.hpp"
#include "protocol/link/telnet.hpp"

namespace planar::protocol {

class TelnetLink final : public Link, LinkEvents {
 public:
  TelnetLink(boost::asio::io_context& io, const Address& address, LinkEvents& events, HostLookup lookup);

  void send(ByteView bytes, int baud) override;
  Withdrawal withdraw_undelivered() override;
  void reopen() override;
  void reset_backoff() override { tcp_.reset_backoff(); }

 private:
  void link_opened() override;
  void link_failed(const std::string& cause) override;
  void link_received(ByteView bytes) override;
  const Reach* link_reach() const override { return events_.link_reach(); }
  void finish_opening();
  void forget_connection();
  void flush();

  LinkEvents& events_;
  bool controls_port_;
  bool is_open_ = false;
  std::optional<Telnet> telnet_;  // empty while there is no connection
  Bytes early_data_;              // what came before the link counted as open
  Alarm stop_negotiating_;
  TcpLink tcp_;
};

}  // namespace planar::protocol
