// `planar2mqtt doctor` says what works on a broker, and what does not.
#include "mqtt/health/doctor.hpp"

#include "app/cli/command_line.hpp"
#include "app/cli/shared/broker_access.hpp"
#include "app/cli/shared/options.hpp"
#include "app/config/home_assistant_origin.hpp"
#include "protocol/support/json_input.hpp"

namespace planar::app {
namespace {

void print_checks(const std::vector<mqtt::CheckResult>& results, Format format) {
  auto json = protocol::Json::array();
  Table table{{"CHECK", "RESULT", "DETAIL"}};
  for (const auto& [check, ok, detail] : results) {
    json.push_back({{"check", check}, {"ok", ok}, {"detail", detail}});
    table.push_back({check, ok ? "ok" : "FAILED", detail});
  }
  if (format == Format::json) {
    print(protocol::to_text(json, 2) + '\n');
  } else {
    print_table(table);
  }
}

int examine_broker(const ConfigSource& source, Format format) {
  auto config = config_with_broker(source);
  const auto origin = origin_of(config);
  const mqtt::DoctorSettings settings{
      .broker = config.broker,
      .topics = config.topics,
      .discovery_prefix = config.home_assistant ? config.home_assistant_prefix : "",
      .discovery_topics = [&](std::string_view id) { return homeassistant::discovery_topics(origin, id); },
      .discovery_size = homeassistant::largest_document_size(origin, std::move(config.displays)),
      .snapshots = config.snapshots,
      .numeric = config.numeric,
      .groups = !config.groups.empty()};

  BrokerAccess access;
  const auto results = mqtt::examine_broker(access.client_io(), settings);
  print_checks(results, format);
  return BrokerAccess::exit_soon_with(std::ranges::all_of(results, &mqtt::CheckResult::ok) ? exit_ok
                                                                                           : exit_failed);
}

struct DoctorOptions {
  ConfigSource source;
  Format format = Format::text;
};

}  // namespace

void add_doctor_subcommand(Subcommands& subcommands) {
  const auto options = std::make_shared<DoctorOptions>();
  auto& command = subcommands.add(
      "doctor", "Try the broker as the gateway would use it",
      [options] { return examine_broker(options->source, options->format); }, log::Level::error);
  add_config_or_broker_options(command, options->source);
  add_state_dir_option(command, options->source);
  add_json_flag(command, options->format);
}

}  // namespace planar::app
