#include <algorithm>

#include "app/cli/shared/direct_display.hpp"
#include "app/cli/shared/output.hpp"
#include "app/config/usage_error.hpp"
#include "mqtt/api/payloads.hpp"
#include "protocol/support/text.hpp"

namespace planar::app {
namespace {

int carry_out_and_print(const Target& target, driver::Request request, Format format) {
  const bool just_one = request.entries.size() == 1;
  const bool sets_power =
      request.verb != driver::Request::Verb::get && request.entries.front().command == protocol::code::power;
  DirectDisplay display(settings_of(target));
  const auto result = display.carry_out(std::move(request));
  // The next command in a script can't know of a warm-up. A get waits one out.
  if (sets_power && result.ok() && result.values.front().value == "ON")
    display.carry_out({driver::Request::Verb::get, {{result.values.front().command}}});
  if (format == Format::json) {
    print(mqtt::result_payload(target.address, {}, result) + '\n');
  } else {
    Table rows;
    for (const auto& reading : result.values) {
      auto value = protocol::text_of(reading.value);
      rows.push_back(just_one ? std::vector{value} : std::vector{reading.command, value});
    }
    print_table(rows);
  }
  int code = exit_ok;
  for (const auto& error : result.errors) code = std::max(code, report(error));
  return code;
}

}  // namespace

int get_values(const Target& target, const std::vector<std::string>& commands, Format format) {
  driver::Request request;
  for (const auto& command : commands) request.entries.push_back({text::upper(command)});
  return carry_out_and_print(target, std::move(request), format);
}

int set_value(const Target& target, const std::string& command, const std::vector<std::string>& words,
              Format format) {
  return carry_out_and_print(
      target, {driver::Request::Verb::set_one, {{text::upper(command), text::join(words, " ")}}}, format);
}

}  // namespace planar::app
