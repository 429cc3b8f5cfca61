#include <csignal>
#include <utility>

#include <boost/asio/io_context.hpp>

#include "app/output.hpp"
#include "app/subcommands/sources.hpp"
#include "app/system.hpp"
#include "mqtt/fleet_survey.hpp"
#include "protocol/json_input.hpp"

namespace planar::app {
namespace {

void print_fleet(const mqtt::FleetSurvey::Displays& displays, Format format) {
  auto json = protocol::Json::array();
  Table table{{"ID", "AVAILABILITY", "POWER", "INPUT", "MODEL", "GATEWAY"}};
  for (const auto& [id, display] : displays) {
    auto& object = json.emplace_back(protocol::Json{{"id", id}});
    auto& row = table.emplace_back(std::vector{id});
    for (const auto& [key, value] : {std::pair{"availability", display.availability},
                                     {"power", display.power},
                                     {"input", display.input},
                                     {"model", display.model},
                                     {"gateway", display.gateway}}) {
      object[key] = value.empty() ? protocol::Json{} : protocol::Json(value);
      row.push_back(value.empty() ? "-" : value);
    }
    object["gateway_online"] = display.gateway_online;
    if (!display.gateway.empty() && !display.gateway_online) row.back() += " (offline)";
  }
  if (format == Format::json) {
    print(protocol::to_text(json, 2) + '\n');
  } else {
    print_table(table);
  }
}

}  // namespace

int print_status(const ConfigSource& source, Format format) {
  const auto config = config_of(source);
  mqtt::prepare_paho();
  std::signal(SIGPIPE, SIG_IGN);
  boost::asio::io_context io(1);
  const auto work = boost::asio::make_work_guard(io);
  std::optional<mqtt::FleetSurvey::Displays> found;
  const mqtt::FleetSurvey survey(io, config.broker, config.topics, [&](auto displays) {
    found = std::move(displays);
    io.stop();
  });
  io.run();

  if (found) {
    for (const auto& display : config.displays) found->try_emplace(display.id);
    print_fleet(*found, format);
  }
  const int code = found ? exit_ok : exit_failed;
  exit_at_the_latest(2s, code);
  return code;
}

}  // namespace planar::app
