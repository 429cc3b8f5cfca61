#include "app/cli/shared/direct_display.hpp"

#include <algorithm>
#include <utility>

#include <boost/asio/io_context.hpp>

#include "app/cli/shared/exit_codes.hpp"
#include "app/config/display_keys.hpp"
#include "driver/fleet/request_json.hpp"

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

int report_error(const driver::Error& error) {
  log::error("{}{}{} ({})", error.command, error.command.empty() ? "" : ": ", error.message,
             name_of(error.code));
  return error.code <= driver::ErrorCode::guarded ? exit_usage : exit_failed;
}

int carry_out_and_print(const Target& target, driver::Request request, Format format) {
  const bool just_one = request.entries.size() == 1;
  const bool is_set = request.verb != driver::Request::Verb::get;
  DirectDisplay display(settings_of(target));
  const auto result = display.carry_out(std::move(request));
  // After turning the display on, wait until it has warmed up, because the next command in a script would not
  // know that it has to. Any get waits for the warm-up, so reading the power back is enough.
  if (is_set && result.ok() && result.values.front().command == protocol::power_code &&
      result.values.front().value == "ON")
    display.carry_out({driver::Request::Verb::get, {{result.values.front().command}}});
  if (format == Format::json) {
    print(driver::result_payload(target.address, {}, result) + '\n');
  } else {
    Table rows;
    for (const auto& reading : result.values) {
      auto value = protocol::text_of(reading.value);
      rows.push_back(just_one ? std::vector{value} : std::vector{reading.command, value});
    }
    print_table(rows);
  }
  int code = exit_ok;
  for (const auto& error : result.errors) code = std::max(code, report_error(error));
  return code;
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
  // A host name is looked up on a thread outside Asio, so without this guard the io_context could run out of
  // work and stop in the meantime.
  const auto work = boost::asio::make_work_guard(*io_);
  io_->restart();
  while (!outcome) io_->run_one();
  return std::move(*outcome);
}

driver::BlockingDisplay DirectDisplay::blocking(std::string doing) {
  return {state(), [this](driver::Request request) { return carry_out(std::move(request)); },
          progress_line(std::move(doing))};
}

}  // namespace planar::app
