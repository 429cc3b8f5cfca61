// `planar2mqtt scan` finds the displays on a network.
#include "app/cli/command_line.hpp"
#include "app/cli/shared/configured_displays.hpp"
#include "app/cli/shared/options.hpp"
#include "app/cli/shared/records.hpp"
#include "app/probe/open_ports.hpp"
#include "app/probe/scan_sheet.hpp"
#include "app/probe/scan_targets.hpp"
#include "app/service/system.hpp"
#include "protocol/support/json_input.hpp"

namespace planar::app {
namespace {

constexpr std::size_t most_files_for_a_scan = 4096;
constexpr std::size_t most_ports_asked_at_once = 256;
// Its socket, and the three that its event loop has.
constexpr std::size_t files_to_ask_a_port = 4;

struct ScanOptions {
  std::vector<std::string> targets;
  std::vector<std::string> ports;
  ConfigSource source;
  Format format = Format::text;
};

std::size_t files_to_spare() {
  auto files = most_files_for_a_scan;
  while (files > files_to_ask_a_port && !raise_open_file_limit(files)) files /= 2;
  return files;
}

ScanResult scan_addresses(std::vector<protocol::Address> addresses) {
  for (auto& address : addresses) {
    if (address.is_serial())
      address.location = std::filesystem::absolute(address.location).lexically_normal();
    if (const auto advice = protocol::advice_on_port_name(address); !advice.empty())
      log::warning("{}", advice);
  }
  const auto files = files_to_spare();
  const auto ports = find_open_ports(addresses, files, progress_line("Trying ports"));
  auto result =
      ask_for_displays(ports.worth_asking, std::min(files / files_to_ask_a_port, most_ports_asked_at_once),
                       progress_line("Asking those that are open"));
  clear_progress();
  for (const auto& [cause, count] : ports.untried)
    log::warning("{} of {} ports could not be tried: {}", count, addresses.size(), cause);
  for (const auto& port : result.unreachable) log::warning("{}", port.why.finding);
  return result;
}

void print_scan_tables(const ScanResult& result) {
  Table displays{{"ADDRESS", "MODEL", "SERIAL", "POWER"}};
  for (const auto& each : result.displays)
    displays.push_back({each.address.text(), each.model.empty() ? "-" : each.model,
                        each.serial.empty() ? "-" : each.serial, each.on ? "ON" : "OFF"});
  if (!result.displays.empty()) print_table(displays);
  if (result.silent.empty()) return;
  print(result.displays.empty() ? "" : "\n");
  print("These are open, and no display answers. `planar2mqtt probe ADDRESS` looks harder, and says why:\n");
  for (const auto& port : result.silent)
    print(fmt::format("  {} ({})\n", port.address.text(), port.why.symptom));
}

void print_scan_json(const std::vector<ScannedDisplay>& displays) {
  auto json = protocol::Json::array();
  for (const auto& each : displays)
    json.push_back({{"address", each.address.text()},
                    {"model", each.model},
                    {"serial", each.serial},
                    {"power", each.on ? "ON" : "OFF"}});
  print(protocol::to_text(json, 2) + '\n');
}

void warn_of_silent_ports(const ScanResult& result) {
  for (const auto& port : result.silent)
    log::warning("{} is open, and no display answers ({})", port.address.text(), port.why.symptom);
}

void print_comparison(const std::vector<Compared>& rows, Format format) {
  constexpr static auto columns = std::to_array<std::string_view>(
      {"status", "id", "address", "model", "serial", "power", "configured_address"});
  RowPrinter printer(format, columns);
  for (const auto& row : rows) printer.add(protocol::to_text(comparison_json(row)));
  printer.end();
}

int scan_and_compare(const ScanOptions& options) {
  auto targets = or_refuse(expand_targets(options.targets, options.ports));
  auto fleet = configured_fleet(options.source);
  if (options.targets.empty())
    std::ranges::transform(fleet.displays, std::back_inserter(targets), &ConfiguredDisplay::address);
  const auto hosts = look_up_hosts(targets, 1min);
  narrow_targets(targets, hosts, fleet);
  const auto result = scan_addresses(targets);
  auto seen = fleet.strangers;
  for (const auto& display : result.displays) seen.push_back({display, places_of(display.address, hosts)});
  const auto rows = compare_scan(fleet.displays, seen);

  if (options.format == Format::csv) {
    std::vector<ScannedDisplay> to_add;
    for (const auto& row : rows) {
      if (!row.configured) to_add.push_back(*row.found);
    }
    print(inventory_of(to_add));
  } else {
    print_comparison(rows, options.format);
  }
  warn_of_silent_ports(result);
  if (std::ranges::any_of(rows, [](const Compared& row) { return row.status != Compared::Status::missing; }))
    return exit_ok;
  log::error("no display answered");
  return exit_failed;
}

int scan(const ScanOptions& options) {
  if (!options.source.file.empty()) return scan_and_compare(options);
  if (options.targets.empty())
    throw UsageError("a target is required, such as 192.0.2.0/24, or else --config FILE");
  const auto addresses = or_refuse(expand_targets(options.targets, options.ports));
  const auto result = scan_addresses(addresses);
  if (options.format == Format::text) {
    print_scan_tables(result);
  } else {
    if (options.format == Format::json) print_scan_json(result.displays);
    if (options.format == Format::csv) print(inventory_of(result.displays));
    warn_of_silent_ports(result);
  }
  if (!result.displays.empty()) return exit_ok;
  log::error(
      "no display answered{}",
      options.ports.empty() ? "; for one behind a serial converter, give its port, as in --port 4001" : "");
  return exit_failed;
}

}  // namespace

void add_scan_subcommand(Subcommands& subcommands) {
  const auto options = std::make_shared<ScanOptions>();
  auto& command = subcommands.add("scan", "Find the displays on a network; it only reads",
                                  [options] { return scan(*options); });
  command.add_option("target", options->targets,
                     "Such as 192.0.2.0/24, 192.0.2.20-40, a host or a serial port");
  command
      .add_option("--port", options->ports,
                  "A port or a range, such as 4001-4016; give it once for each (23)")
      ->type_name("PORT")
      ->allow_extra_args(false);
  auto* config = add_config_option(command, options->source);
  config->description("Say which of its displays are new, moved or missing, and leave those in use alone");
  add_state_dir_option(command, options->source)->needs(config);
  add_json_and_csv_flags(command, options->format, "Print an inventory; with --config, of the new ones");
}

}  // namespace planar::app
