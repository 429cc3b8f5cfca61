#include "app/cli/shared/direct_display.hpp"

#include <utility>

#include <boost/asio/io_context.hpp>

#include "app/cli/shared/output.hpp"
#include "app/config/display_keys.hpp"

namespace planar::app {

driver::Settings settings_of(const Target& target) {
  auto node = command_line_map();
  add_entry(node, "id", "display");
  add_entry(node, "address", target.address);
  for (const auto& [key, value] : target.keys) {
    if (!value.empty()) add_entry(node, key, value);
  }
  auto settings = DisplayReader(std::filesystem::current_path(), nullptr).read(node);
  settings.id = target.address;
  settings.allow_guarded = target.force;
  settings.trailing_cr = target.trailing_cr;
  settings.poll = {};
  return settings;
}

int report(const driver::Error& error) {
  log::error("{}{}{} ({})", error.command, error.command.empty() ? "" : ": ", error.message,
             name_of(error.code));
  return error.code <= driver::ErrorCode::guarded ? exit_usage : exit_failed;
}

DirectDisplay::DirectDisplay(driver::Settings settings)
    : io_(std::make_unique<boost::asio::io_context>(1)), fleet_(environment_, driver::run_on(*io_)) {
  fleet_.configure({std::move(settings)}, Clock::now());
}

DirectDisplay::~DirectDisplay() = default;

driver::Result DirectDisplay::carry_out(driver::Request request) {
  std::optional<driver::Result> outcome;
  request.on_result = [&](const driver::Result& result) { outcome = result; };
  fleet_.submit(state().id(), std::move(request), Clock::now());
  // A name look-up runs outside Asio, which must not think that it has nothing left to do.
  const auto work = boost::asio::make_work_guard(*io_);
  io_->restart();
  while (!outcome) io_->run_one();
  return std::move(*outcome);
}

driver::Client DirectDisplay::client(std::string doing) {
  return {
      state(), [this](driver::Request request) { return carry_out(std::move(request)); },
      [doing = std::move(doing)](std::size_t done, std::size_t total) { show_progress(doing, done, total); }};
}

}  // namespace planar::app
