// `planar2mqtt status` lists the fleet from what the broker has retained.
#include <utility>

#include "app/cli/command_line.hpp"
#include "app/cli/shared/broker_access.hpp"
#include "app/cli/shared/options.hpp"
#include "mqtt/health/fleet_survey.hpp"
#include "protocol/support/json_input.hpp"
#include "protocol/support/text.hpp"

namespace planar::app {
namespace {

void print_fleet(const std::map<std::string, mqtt::FleetSurvey::Display>& displays, Format format) {
  auto json = protocol::Json::array();
  Table table{{"ID", "AVAILABILITY", "POWER", "INPUT", "MODEL", "GATEWAY", "STATUS"}};
  for (const auto& [id, display] : displays) {
    auto& object = json.emplace_back(protocol::Json{{"id", id}});
    auto& row = table.emplace_back(std::vector{id});
    for (const auto& [key, value] : {std::pair{"availability", display.availability},
                                     {"power", display.power},
                                     {"input", display.input},
                                     {"model", display.model},
                                     {"gateway", display.gateway},
                                     {"status", display.status}}) {
      object[key] = value.empty() ? protocol::Json{} : protocol::Json(value);
      row.push_back(value.empty() ? "-" : value);
    }
    row.front() = text::printable(id);
    object["gateway_online"] = display.gateway_online;
    if (!display.gateway.empty() && !display.gateway_online) row.at(row.size() - 2) += " (offline)";
  }
  if (format == Format::json) {
    print(protocol::to_text(json, 2) + '\n');
  } else {
    print_table(table);
  }
}

void report_gaps(const mqtt::FleetSurvey& survey, const ConfigSource& source, const mqtt::Topics& topics) {
  if (!survey.refused_filter.empty())
    log::warning("the broker refused the subscription to {}; check its ACL", survey.refused_filter);
  if (!survey.found_a_gateway) {
    log::warning("no gateway's info came from the broker under {}/, so the list may be incomplete{}",
                 topics.base,
                 source.file.empty() ? "; with --config, the gateway and its displays are asked for by name"
                                     : "; has the gateway run with this broker?");
  }
  if (const auto& missing = survey.missing; !missing.empty()) {
    const auto examples = std::min<std::ptrdiff_t>(std::ssize(missing), 5);
    log::error(
        "{} of {} displays are missing: a gateway names them, but their topics did not all come ({}{}); "
        "`planar2mqtt doctor` checks the broker",
        missing.size(), survey.displays.size(), text::join({missing.begin(), missing.begin() + examples}),
        std::ssize(missing) > examples ? ", ..." : "");
  }
}

int print_status(const ConfigSource& source, Format format) {
  const auto config = config_with_broker(source);
  std::vector<std::string> ids;
  ids.reserve(config.displays.size());
  for (const auto& display : config.displays) ids.push_back(display.id);

  BrokerAccess access;
  const auto survey = mqtt::survey_fleet(access.client_io(), config.broker, config.topics, ids);
  if (survey) {
    print_fleet(survey->displays, format);
    report_gaps(*survey, source, config.topics);
  } else {
    log::error("{}", survey.error());
  }
  return BrokerAccess::exit_soon_with(survey && survey->missing.empty() ? exit_ok : exit_failed);
}

struct StatusOptions {
  ConfigSource source;
  Format format = Format::text;
};

}  // namespace

void add_status_subcommand(Subcommands& subcommands) {
  const auto options = std::make_shared<StatusOptions>();
  auto& command = subcommands.add("status", "List the fleet, as the broker has it",
                                  [options] { return print_status(options->source, options->format); });
  add_config_or_broker_options(command, options->source);
  add_state_dir_option(command, options->source);
  add_json_flag(command, options->format);
}

}  // namespace planar::app
