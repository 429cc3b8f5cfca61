#include "driver/line/line_runner.hpp"

#include <boost/asio/io_context.hpp>
#include <boost/asio/post.hpp>

#include "driver/line/line.hpp"
#include "driver/line/poll_gate.hpp"
#include "protocol/link/open_link.hpp"
#include "protocol/support/alarm.hpp"
#include "protocol/support/lifetime.hpp"

namespace planar::driver {
namespace {

struct AsioPollGate {
  explicit AsioPollGate(boost::asio::io_context& io)
      : gate([this, &io] { boost::asio::post(io, lifetime.guard([this] { gate.next_turn(); })); }) {}

  Lifetime lifetime;
  PollGate gate;
};

class AsioLineRunner final : public LineRunner, protocol::LinkEvents {
 public:
  AsioLineRunner(boost::asio::io_context& io, Line& line, PollGate& gate)
      : line_(line),
        gate_(gate),
        alarm_(io, [this] { wake(); }),
        link_(protocol::open_link(io, line.address(), *this)) {}

  void wake() override { advance(Clock::now()); }
  void wake_soon() override { alarm_.set(long_ago); }

 private:
  void advance(Time now) {
    alarm_.set(line_.advance(*link_, now, [this] { return may_poll(); }));
  }

  bool may_poll() {
    if (is_at_gate_) return false;
    is_at_gate_ = !gate_.try_to_pass();
    if (is_at_gate_) {
      gate_.wait(lifetime_.guard([this] {
        is_at_gate_ = false;
        wake();
      }));
    }
    return !is_at_gate_;
  }

  void link_opened() override {
    line_.link_opened(Clock::now());
    wake();
  }

  void link_failed(const std::string& cause) override {
    line_.link_failed(cause, Clock::now());
    wake();
  }

  void link_received(protocol::ByteView bytes) override {
    const auto now = Clock::now();
    line_.link_received(bytes, now);
    advance(now);
  }

  void link_turned_away(protocol::ByteView last_words) override {
    line_.link_turned_away(last_words, Clock::now());
  }
  void link_warning(const std::string& warning) override { line_.warn(warning); }
  const protocol::Reach* link_reach() const override { return line_.reach(); }

  Line& line_;
  PollGate& gate_;
  bool is_at_gate_ = false;
  Lifetime lifetime_;
  Alarm alarm_;
  std::unique_ptr<protocol::Link> link_;
};

}  // namespace

RunLine run_on(boost::asio::io_context& io) {
  return [&io, shared = std::make_shared<AsioPollGate>(io)](Line& line) {
    return std::make_unique<AsioLineRunner>(io, line, shared->gate);
  };
}

}  // namespace planar::driver
