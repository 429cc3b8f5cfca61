#include "protocol/link/telnet.hpp"

#include <array>
#include <cstddef>
#include <utility>

#include <libtelnet.h>

namespace planar::protocol {
namespace {

constexpr std::uint8_t com_port_option = 44;
enum PortCommand : std::uint8_t { set_baud = 1, set_data_bits, set_parity, set_stop_bits, set_control };
// RFC 2217 uses 1 for each of: no parity, one stop bit, and no flow control.
constexpr std::uint8_t plainest = 1;
constexpr std::uint8_t cr = '\r';

// Each row has an option, whether we take it up, and whether the other end may. A converter offers to echo
// only to stop a terminal from doing so itself, and real echoes are told from replies anyway.
constexpr std::array<telnet_telopt_t, 5> options_with_port{{
    {com_port_option, TELNET_WILL, TELNET_DO},
    {TELNET_TELOPT_BINARY, TELNET_WILL, TELNET_DO},
    {TELNET_TELOPT_SGA, TELNET_WILL, TELNET_DO},
    {TELNET_TELOPT_ECHO, TELNET_WONT, TELNET_DONT},
    {-1, 0, 0},
}};

const char* as_chars(ByteView bytes) { return reinterpret_cast<const char*>(bytes.data()); }

ByteView bytes_of(const telnet_event_t& event) {
  return {reinterpret_cast<const std::uint8_t*>(event.data.buffer), event.data.size};
}

}  // namespace

Telnet::Telnet(bool controls_port)
    : wants_port_(controls_port),
      codec_(telnet_init(
                 &options_with_port[controls_port ? 0 : 1],
                 [](telnet_t*, telnet_event_t* event, void* self) {
                   static_cast<Telnet*>(self)->handle(*event);
                 },
                 0, this),
             telnet_free) {
  if (!codec_) throw std::bad_alloc();
  telnet_negotiate(codec_.get(), TELNET_WILL, TELNET_TELOPT_BINARY);
  telnet_negotiate(codec_.get(), TELNET_DO, TELNET_TELOPT_BINARY);
  if (controls_port) telnet_negotiate(codec_.get(), TELNET_WILL, com_port_option);
}

Telnet::~Telnet() = default;

Bytes Telnet::receive(ByteView bytes) {
  while (!bytes.empty() && !has_failed_) {
    // One at a time while negotiating, so that a refusal applies to just the bytes after it.
    const bool is_negotiating = !has_negotiated();
    const auto part = is_negotiating ? bytes.first(1) : bytes;
    if (is_negotiating) note_refusal(part.front());
    telnet_recv(codec_.get(), as_chars(part), part.size());
    bytes = bytes.subspan(part.size());
  }
  return std::exchange(data_, {});
}

void Telnet::send(ByteView data, int baud) {
  if (controls_port() && baud != 0 && std::exchange(baud_, baud) != baud) set_port(baud);
  // libtelnet doubles FF, but leaves CR to us. Outside binary mode, a CR that ends no line needs a NUL.
  Bytes escaped;
  for (const auto byte : data) {
    escaped.push_back(byte);
    if (byte == cr && sends_binary_ != true) escaped.push_back(0);
  }
  telnet_send(codec_.get(), as_chars(escaped), escaped.size());
}

Bytes Telnet::take_output() { return std::exchange(output_, {}); }

bool Telnet::has_negotiated() const {
  return sends_binary_ && receives_binary_ && (port_is_controlled_ || !wants_port_);
}

void Telnet::handle(const telnet_event_t& event) {
  switch (event.type) {
    case TELNET_EV_DATA:
      for (const auto byte : bytes_of(event)) {
        const bool is_padding =
            std::exchange(follows_cr_, byte == cr) && byte == 0 && receives_binary_ != true;
        if (!is_padding) data_.push_back(byte);
      }
      break;
    case TELNET_EV_SEND: output_.insert(output_.end(), bytes_of(event).begin(), bytes_of(event).end()); break;
    case TELNET_EV_WILL:
    case TELNET_EV_WONT:
      if (event.neg.telopt == TELNET_TELOPT_BINARY) receives_binary_ = event.type == TELNET_EV_WILL;
      break;
    case TELNET_EV_DO:
    case TELNET_EV_DONT:
      if (event.neg.telopt == TELNET_TELOPT_BINARY) sends_binary_ = event.type == TELNET_EV_DO;
      if (event.neg.telopt == com_port_option) port_is_controlled_ = event.type == TELNET_EV_DO;
      break;
    // libtelnet starts to decompress when told to, even though we never agreed. No converter does that.
    case TELNET_EV_COMPRESS:
    case TELNET_EV_ERROR: has_failed_ = true; break;
    default: break;
  }
}

// libtelnet has no event for a request that is refused, so those three answers are looked for here.
void Telnet::note_refusal(std::uint8_t byte) {
  last_bytes_ = last_bytes_ << 8U | byte;
  // A doubled FF is data, and starts no command.
  if ((last_bytes_ & 0xFFFFU) == 0xFFFFU) last_bytes_ = 0;
  const auto is = [&](std::uint32_t verb, std::uint32_t option) {
    return (last_bytes_ & 0xFFFFFFU) == (std::uint32_t{TELNET_IAC} << 16U | verb << 8U | option);
  };
  if (is(TELNET_WONT, TELNET_TELOPT_BINARY)) receives_binary_ = false;
  if (is(TELNET_DONT, TELNET_TELOPT_BINARY)) sends_binary_ = false;
  if (is(TELNET_DONT, com_port_option)) port_is_controlled_ = false;
}

void Telnet::set_port(int baud) {
  const auto part = [&](unsigned shift) {
    return static_cast<std::uint8_t>(static_cast<unsigned>(baud) >> shift);
  };
  for (const auto& setting :
       {Bytes{set_baud, part(24), part(16), part(8), part(0)}, Bytes{set_data_bits, 8},
        Bytes{set_parity, plainest}, Bytes{set_stop_bits, plainest}, Bytes{set_control, plainest}}) {
    telnet_subnegotiation(codec_.get(), com_port_option, as_chars(setting), setting.size());
  }
}

}  // namespace planar::protocol
