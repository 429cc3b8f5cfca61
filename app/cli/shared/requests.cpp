#include "app/cli/shared/requests.hpp"

#include <algorithm>

#include "app/cli/shared/exit_codes.hpp"
#include "app/cli/shared/gateway_client.hpp"
#include "driver/fleet/request_json.hpp"
#include "driver/request/values_json.hpp"
#include "protocol/support/text.hpp"

namespace planar::app {
namespace {

using driver::Request;

// Gives a result, or for a group a list of them.
using CarryOut = std::function<protocol::Json(const Request&)>;

CarryOut carry_out_directly(const Target& target) {
  return [display = std::make_shared<DirectDisplay>(settings_of(target))](const Request& request) {
    return protocol::Json::parse(
        driver::result_payload(display->state().id(), {}, display->carry_out(request)));
  };
}

CarryOut carry_out_through_gateway(const Target& target) {
  const GatewayClient gateway(target.gateway);
  return [gateway, route = gateway.route_of(target.address)](const Request& request) {
    const bool is_get = request.verb == Request::Verb::get;
    auto body = is_get ? protocol::Json::array() : protocol::Json::object();
    for (const auto& [command, value] : request.entries) {
      if (is_get) body.push_back(command);
      if (!is_get) body[command] = value;
    }
    return gateway.document({.route = route + (is_get ? "/get" : "/set"), .body = protocol::to_text(body)});
  };
}

bool has_turned_on(const protocol::Json& result) {
  return result["values"].value(protocol::power_code, protocol::Json{}) == "ON";
}

void warn_of_what_is_unwritten(const protocol::Json& result) {
  const auto id = result.value("id", "");
  if (result.contains("skipped"))
    log::warning("{}: left out, since this display lacks the command or its value: {}", id,
                 text::join(result["skipped"]));
  if (result.contains("pending"))
    log::warning("{}: not written yet, but as soon as the display can take it: {}", id,
                 text::join(result["pending"]));
}

}  // namespace

int report_error(const driver::Error& error, std::string_view id) {
  const auto before = [](std::string_view text) { return text.empty() ? "" : fmt::format("{}: ", text); };
  log::error("{}{}{} ({})", before(id), before(error.command), error.message, name_of(error.code));
  return error.code <= driver::ErrorCode::guarded ? exit_usage : exit_failed;
}

int carry_out_and_print(const Target& target, const Request& request, Format format) {
  const auto carry_out = target.is_by_id() ? carry_out_through_gateway(target) : carry_out_directly(target);
  const auto answer = carry_out(request);
  const auto results = answer.is_array() ? answer : protocol::Json::array({answer});
  // After turning a display on, wait until it has warmed up, because the next command in a script would not
  // know that it has to. Any get waits for the warm-up, so reading the power back is enough. A gateway knows.
  if (!target.is_by_id() && request.verb != Request::Verb::get && has_turned_on(answer))
    carry_out({Request::Verb::get, {{std::string(protocol::power_code)}}});

  const bool has_several_values =
      request.entries.size() != 1 || std::ranges::any_of(results, [&](const auto& result) {
        return result["values"].size() > 1 ||
               (request.entries.front().command == driver::scene_command && !result["values"].empty());
      });
  Table rows;
  for (const auto& result : results) {
    for (const auto& item : result["values"].items()) {
      auto& row = rows.emplace_back();
      if (answer.is_array()) row.push_back(result.value("id", ""));
      if (has_several_values) row.push_back(item.key());
      row.push_back(item.value().is_null() ? protocol::text_of({}) : protocol::scalar_text(item.value()));
    }
  }
  if (format == Format::json) {
    print(protocol::to_text(answer) + '\n');
  } else {
    print_table(rows);
  }
  int code = exit_ok;
  for (const auto& result : results) {
    if (format != Format::json) warn_of_what_is_unwritten(result);
    for (const auto& error : result["errors"])
      code = std::max(code,
                      report_error(driver::error_in(error), answer.is_array() ? result.value("id", "") : ""));
  }
  return code;
}

}  // namespace planar::app
