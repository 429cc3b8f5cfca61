#include "protocol/link/telnet_link.hpp"

namespace planar::protocol {
namespace {

// It is less than the usual time-out, so that a request which waits for the link is still sent.
constexpr Duration time_to_negotiate = 750ms;
constexpr std::size_t most_early_bytes = 256;

}  // namespace

TelnetLink::TelnetLink(boost::asio::io_context& io, const Address& address, LinkEvents& events,
                       HostLookup lookup)
    : events_(events),
      controls_port_(address.scheme == Scheme::rfc2217),
      stop_negotiating_(io, [this] { finish_opening(); }),
      tcp_(io, address, *this, std::move(lookup)) {}

void TelnetLink::send(ByteView bytes, int baud) {
  if (!telnet_) return;
  telnet_->send(bytes, baud);
  flush();
}

Withdrawal TelnetLink::withdraw_undelivered() {
  const auto withdrawal = tcp_.withdraw_undelivered();
  if (withdrawal == Withdrawal::reopening) forget_connection();
  return withdrawal;
}

void TelnetLink::reopen() {
  forget_connection();
  tcp_.reopen();
}

void TelnetLink::link_opened() {
  telnet_.emplace(controls_port_);
  flush();
  stop_negotiating_.set_in(time_to_negotiate);
}

void TelnetLink::link_failed(const std::string& cause) {
  // A converter that turns us away says why and hangs up, perhaps before it has negotiated.
  const bool was_opening = telnet_ && !is_open_;
  const auto last_words = std::move(early_data_);
  forget_connection();
  if (was_opening) events_.link_turned_away(last_words);
  events_.link_failed(cause);
}

void TelnetLink::link_received(ByteView bytes) {
  if (!telnet_) return;
  const auto data = telnet_->receive(bytes);
  flush();
  if (telnet_->has_failed()) {
    forget_connection();
    tcp_.failed("the other end broke the telnet protocol");
  } else if (is_open_) {
    if (!data.empty()) events_.link_received(data);
  } else {
    if (early_data_.size() < most_early_bytes)
      early_data_.insert(early_data_.end(), data.begin(), data.end());
    if (telnet_->has_negotiated()) finish_opening();
  }
}

void TelnetLink::finish_opening() {
  if (!telnet_) return;
  stop_negotiating_.set(never);
  is_open_ = true;
  if (!telnet_->is_understood()) {
    events_.link_warning(
        "the other end does not answer in telnet; if it is a raw port, give its address as plain HOST:PORT");
  } else if (controls_port_ && !telnet_->controls_port()) {
    events_.link_warning(
        "the converter does not take RFC 2217, so its own baud rate stands; turn RFC 2217 on there, or use "
        "telnet://");
  }
  const auto data = std::exchange(early_data_, {});
  events_.link_opened();
  if (is_open_ && !data.empty()) events_.link_received(data);
}

void TelnetLink::forget_connection() {
  stop_negotiating_.set(never);
  is_open_ = false;
  telnet_.reset();
  early_data_ = {};
}

void TelnetLink::flush() {
  if (const auto output = telnet_ ? telnet_->take_output() : Bytes{}; !output.empty()) tcp_.send(output, 0);
}

}  // namespace planar::protocol
