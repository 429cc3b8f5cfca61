#include "app/probe/direct_display.hpp"

#include <utility>

#include <boost/asio/io_context.hpp>

namespace planar::app {

DirectDisplay::DirectDisplay(driver::Settings settings, driver::DisplayClient::Progress progress)
    : io_(std::make_unique<boost::asio::io_context>(1)), fleet_(environment_, driver::run_on(*io_)) {
  fleet_.configure({std::move(settings)}, Clock::now());
  const auto submit = [this](driver::Request request) {
    fleet_.submit(state().id(), std::move(request), Clock::now());
  };
  client_.emplace(sequence_, fleet_, state().id(), submit, std::move(progress));
}

DirectDisplay::~DirectDisplay() = default;

driver::Result DirectDisplay::carry_out(driver::Request request) {
  std::optional<driver::Result> outcome;
  request.on_result = [&](const driver::Result& result) { outcome = result; };
  fleet_.submit(state().id(), std::move(request), Clock::now());
  run_until([&] { return outcome.has_value(); });
  return std::move(*outcome);
}

void DirectDisplay::run_until(const std::function<bool()>& is_done) {
  // A host name is looked up on a thread outside Asio, so without this guard the io_context could run out of
  // work and stop in the meantime.
  const auto work = boost::asio::make_work_guard(*io_);
  io_->restart();
  while (!is_done()) io_->run_one();
}

}  // namespace planar::app
