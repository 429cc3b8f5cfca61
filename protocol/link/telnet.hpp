// The client's side of one telnet connection (RFC 854), with binary mode (RFC 856) and control of a serial
// port (RFC 2217). It does no I/O: after any call, take_output() has the bytes to send to the other end.
#pragma once

#include <memory>
#include <optional>

#include "protocol/support/bytes.hpp"

struct telnet_t;
union telnet_event_t;

namespace planar::protocol {

class Telnet {
 public:
  // Asks for binary mode both ways, and with `controls_port` for RFC 2217.
  explicit Telnet(bool controls_port);
  Telnet(const Telnet&) = delete;
  ~Telnet();

  // Returns the data among the bytes.
  Bytes receive(ByteView bytes);
  // Where the port can be controlled and `baud` is not 0, it is first set to that rate and 8N1.
  void send(ByteView data, int baud);
  Bytes take_output();

  // Whether the other end has agreed to or refused all that was asked.
  bool has_negotiated() const;
  // Whether it has answered any of that, which a raw port never does.
  bool is_understood() const { return sends_binary_ || receives_binary_ || port_is_controlled_; }
  bool controls_port() const { return port_is_controlled_ == true; }
  // After this, nothing more can be read from the connection.
  bool has_failed() const { return has_failed_; }

 private:
  void handle(const telnet_event_t& event);
  void note_refusal(std::uint8_t byte);
  void set_port(int baud);

  bool wants_port_;
  // Each of these three is empty until the other end has answered.
  std::optional<bool> sends_binary_;
  std::optional<bool> receives_binary_;
  std::optional<bool> port_is_controlled_;
  bool follows_cr_ = false;
  bool has_failed_ = false;
  int baud_ = 0;
  std::uint32_t last_bytes_ = 0;
  Bytes data_;
  Bytes output_;
  std::unique_ptr<telnet_t, void (*)(telnet_t*)> codec_;
};

}  // namespace planar::protocol
