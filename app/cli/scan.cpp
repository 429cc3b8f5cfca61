// `planar2mqtt scan` finds the displays on a network.
#include "app/cli/command_line.hpp"
#include "app/cli/shared/options.hpp"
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
  for (const auto& [address, on, model, serial] : result.displays)
    displays.push_back(
        {address.text(), model.empty() ? "-" : model, serial.empty() ? "-" : serial, on ? "ON" : "OFF"});
  if (!result.displays.empty()) print_table(displays);
  if (result.silent.empty()) return;
  print(result.displays.empty() ? "" : "\n");
  print("These are open, and no display answers. `planar2mqtt probe ADDRESS` looks harder, and says why:\n");
  for (const auto& port : result.silent)
    print(fmt::format("  {} ({})\n", port.address.text(), port.why.symptom));
}

void print_scan_json(const std::vector<ScannedDisplay>& displays) {
  auto json = protocol::Json::array();
  for (const auto& [address, on, model, serial] : displays)
    json.push_back(
        {{"address", address.text()}, {"model", model}, {"serial", serial}, {"power", on ? "ON" : "OFF"}});
  print(protocol::to_text(json, 2) + '\n');
}

int scan(const ScanOptions& options) {
  const auto addresses = or_refuse(expand_targets(options.targets, options.ports));
  const auto result = scan_addresses(addresses);
  if (options.format == Format::text) {
    print_scan_tables(result);
  } else {
    if (options.format == Format::json) print_scan_json(result.displays);
    if (options.format == Format::csv) print(inventory_of(result.displays));
    for (const auto& port : result.silent)
      log::warning("{} is open, and no display answers ({})", port.address.text(), port.why.symptom);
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
  command
      .add_option("target", options->targets, "Such as 192.0.2.0/24, 192.0.2.20-40, a host or a serial port")
      ->required();
  command
      .add_option("--port", options->ports,
                  "A port or a range, such as 4001-4016; give it once for each (23)")
      ->type_name("PORT")
      ->allow_extra_args(false);
  add_json_flag(command, options->format);
  command.add_flag_callback(
             "--csv", [options] { options->format = Format::csv; }, "Print an inventory")
      ->excludes("--json");
}

}  // namespace planar::app
