#include "app/probe/raw_line.hpp"

#include <utility>

#include <boost/asio/io_context.hpp>

namespace planar::app {

RawLine::RawLine(const driver::Settings& settings)
    : io_(std::make_unique<boost::asio::io_context>(1)),
      reach_(settings.reach),
      correlator_(settings.address.text()),
      link_(protocol::open_link(*io_, settings.address, *this)),
      trailing_cr_(settings.trailing_cr) {}

RawLine::~RawLine() = default;

std::string RawLine::wait_until_open() {
  failure_.clear();
  run_until(Clock::now() + 15s, [this] { return open_ || !failure_.empty(); });
  return open_ ? "" : failure_.empty() ? "the host name could not be looked up in time" : failure_;
}

std::optional<protocol::Frame> RawLine::read(const protocol::Command& command,
                                             protocol::BaudAndId baud_and_id, Duration timeout) {
  if (!wait_until_open().empty()) return std::nullopt;
  const protocol::Frame request{baud_and_id.monitor_id, protocol::FrameType::read, command.code};
  auto bytes = encode(request);
  if (trailing_cr_) bytes.push_back(protocol::carriage_return);
  correlator_.begin(
      request, command.kind == protocol::Kind::text ? protocol::Body::text : protocol::Body::byte, false);
  reply_.reset();
  link_->send(bytes, baud_and_id.baud);
  run_until(Clock::now() + timeout, [this] { return reply_ || !open_; });
  if (reply_) link_->reset_backoff();
  return reply_;
}

void RawLine::wait(Duration time) {
  run_until(Clock::now() + time, [] { return false; });
}

void RawLine::link_opened() {
  open_ = true;
  earlier_words_ = words();
  chatter_.connected();
}

void RawLine::link_turned_away(protocol::ByteView last_words) {
  link_opened();
  chatter_.received(last_words);
}

void RawLine::link_failed(const std::string& cause) {
  hung_up_ = std::exchange(open_, false) || hung_up_;
  failure_ = cause;
}

void RawLine::link_received(protocol::ByteView bytes) {
  chatter_.received(bytes);
  if (auto reply = correlator_.receive(bytes)) reply_ = std::move(reply);
}

void RawLine::run_until(Time deadline, const std::function<bool()>& done) {
  const auto work = boost::asio::make_work_guard(*io_);
  io_->restart();
  while (!done() && Clock::now() < deadline) io_->run_one_until(deadline);
}

}  // namespace planar::app
