// Drives one display directly, with no broker and no polling, for callers that wait for each result.
#pragma once

#include <memory>

#include "driver/backup/display_client.hpp"
#include "protocol/support/loop_timers.hpp"

namespace planar::app {

class DirectDisplay {
 public:
  explicit DirectDisplay(
      driver::Settings settings, driver::DisplayClient::Progress progress = [](std::size_t, std::size_t) {});
  ~DirectDisplay();

  const driver::DisplayState& state() const { return *fleet_.displays().front(); }
  driver::Result carry_out(driver::Request request);

  driver::DisplayClient& client() { return *client_; }
  // Runs a job that uses client() to its end.
  template <typename Value>
  Value finish(Task<Value> job) {
    std::optional<Value> value;
    sequence_.start(put_result(std::move(job), value));
    run_until([&] { return value.has_value(); });
    return std::move(*value);
  }

 private:
  void run_until(const std::function<bool()>& is_done);

  std::unique_ptr<boost::asio::io_context> io_;
  LoopTimers timers_{*io_};
  driver::Environment environment_;
  driver::Fleet fleet_;
  Sequence sequence_{timers_};
  std::optional<driver::DisplayClient> client_;
};

}  // namespace planar::app
