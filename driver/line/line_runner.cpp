#include "driver/line/line_runner.hpp"

#include "driver/line/line.hpp"
#include "protocol/link/open_link.hpp"
#include "protocol/support/alarm.hpp"

namespace planar::driver {
namespace {

class AsioLineRunner final : public LineRunner, protocol::LinkEvents {
 public:
  AsioLineRunner(boost::asio::io_context& io, Line& line)
      : line_(line), alarm_(io, [this] { wake(); }), link_(protocol::open_link(io, line.address(), *this)) {}

  void wake() override { advance(Clock::now()); }
  void wake_soon() override { alarm_.set(long_ago); }

 private:
  void advance(Time now) { alarm_.set(line_.advance(*link_, now)); }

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

  Line& line_;
  Alarm alarm_;
  std::unique_ptr<protocol::Link> link_;
};

}  // namespace

RunLine run_on(boost::asio::io_context& io) {
  return [&io](Line& line) { return std::make_unique<AsioLineRunner>(io, line); };
}

}  // namespace planar::driver
