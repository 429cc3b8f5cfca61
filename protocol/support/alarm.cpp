#include "protocol/support/alarm.hpp"

#include <utility>

#include <boost/asio/io_context.hpp>
#include <boost/asio/steady_timer.hpp>

#include "protocol/support/lifetime.hpp"

namespace planar {

struct Alarm::Timer {
  boost::asio::steady_timer timer;
  Lifetime lifetime{};
};

Alarm::Alarm(boost::asio::io_context& io, std::function<void()> ring)
    : timer_(std::make_unique<Timer>(Timer{boost::asio::steady_timer(io)})), ring_(std::move(ring)) {}

Alarm::~Alarm() = default;

// A time-out moves a little later with every exchange, and resetting Asio's timer each time would be
// wasteful. So the timer is reset only for an earlier time. If it fires too soon, it is set again then.
void Alarm::set(Time when) {
  wanted_ = when;
  if (when < armed_) arm();
}

// So most that are set for long ahead fire for nothing. Those fire a little early, on the grid that polls
// keep to, and share a wake-up of the process.
void Alarm::arm() {
  constexpr Duration long_ahead = 500ms;
  const bool is_long_ahead = wanted_ > Clock::now() + long_ahead;
  armed_ = is_long_ahead ? wanted_ - wanted_.time_since_epoch() % wake_up_grid : wanted_;
  timer_->timer.expires_at(armed_);
  timer_->timer.async_wait(
      timer_->lifetime.guard([this, armed = armed_](const boost::system::error_code& error) {
        if (error || armed != armed_) return;
        armed_ = never;
        if (wanted_ > Clock::now()) {
          set(wanted_);
          return;
        }
        wanted_ = never;
        ring_();
      }));
}

}  // namespace planar
