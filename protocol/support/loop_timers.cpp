#include "protocol/support/loop_timers.hpp"

#include <utility>

#include <boost/asio/io_context.hpp>
#include <boost/asio/post.hpp>

namespace planar {

LoopTimers::LoopTimers(boost::asio::io_context& io)
    : TimerQueue(Clock::now, [this](Time when) { run_at(when); }), io_(io) {}

// A timer that is due at once is posted, since that is quicker than an expired Asio timer, and a result may
// be waiting to be sent.
void LoopTimers::run_at(Time when) {
  if (when != long_ago) {
    alarm_.set(when);
  } else if (!run_is_posted_) {
    run_is_posted_ = true;
    boost::asio::post(io_, lifetime_.guard([this] {
      run_is_posted_ = false;
      run_due();
    }));
  }
}

}  // namespace planar
