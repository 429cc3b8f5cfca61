// `planar2mqtt simulate` runs simulated displays.
#include <csignal>
#include <deque>
#include <utility>

#include <boost/asio/io_context.hpp>
#include <boost/asio/signal_set.hpp>
#include <unistd.h>

#include "app/cli/command_line.hpp"
#include "app/cli/shared/options.hpp"
#include "app/service/system.hpp"
#include "driver/state/time_zone.hpp"
#include "protocol/support/duration_text.hpp"
#include "simulator/server.hpp"

namespace planar::app {
namespace {

// A stand-in's clock need not be right, so it is on UTC where the local time is in doubt.
driver::LocalTime local_now() {
  const auto now = std::chrono::floor<std::chrono::seconds>(std::chrono::system_clock::now());
  return driver::local_time({}, now).value_or(driver::LocalTime{now.time_since_epoch()});
}

struct Simulation {
  std::string model{};
  std::string profile{};
  std::string listen{};
  std::string pty{};
  int count = 1;
  int baud = 0;
  std::vector<int> monitor_ids{};
  bool standby = false;
  std::string warm_up = "2s";
  std::vector<std::string> faults{};
};

// Port 0 asks for any free one.
bool takes_any_port(const Simulation& simulation) { return simulation.listen.ends_with(":0"); }

// Home Assistant merges devices that have one MAC address, so each simulator numbers its displays from
// where it listens. That keeps them the same displays across a restart, too.
int first_number(const Simulation& simulation) {
  const auto place =
      simulation.listen + simulation.pty + (takes_any_port(simulation) ? std::to_string(::getpid()) : "");
  return 1 + static_cast<int>(std::hash<std::string>{}(place) % 40'000);
}

simulator::Station make_station(const Simulation& simulation, simulator::PanelOptions& options) {
  simulator::Station station;
  for (const auto& fault : simulation.faults) or_refuse(switch_on(station.faults, fault), "--fault");
  for (std::size_t i = 0; i < std::max<std::size_t>(simulation.monitor_ids.size(), 1); ++i) {
    if (!simulation.monitor_ids.empty())
      options.monitor_id = static_cast<std::uint8_t>(simulation.monitor_ids[i]);
    station.panels.emplace_back(options, Clock::now());
    ++options.number;
  }
  if (simulation.baud != 0) station.set_baud(simulation.baud, Clock::now());
  return station;
}

std::unique_ptr<simulator::Server> serve(boost::asio::io_context& io, const Simulation& simulation,
                                         simulator::Station& station, int index) {
  if (!simulation.pty.empty()) {
    return or_refuse(serve_pty(
        io, station, simulation.count == 1 ? simulation.pty : simulation.pty + std::to_string(index)));
  }
  const bool any_port = takes_any_port(simulation);
  const auto address = protocol::parse_address(simulation.listen + (any_port ? "1" : ""), 0);
  if (!address || address->is_serial()) throw UsageError("--listen takes HOST:PORT, such as 127.0.0.1:2323");
  if (address->port + index > 65535) throw UsageError("--count runs past port 65535");
  return or_refuse(serve_tcp(io, station, address->location,
                             static_cast<std::uint16_t>(any_port ? 0 : address->port + index)));
}

int simulate(const Simulation& simulation) {
  if (simulation.listen.empty() == simulation.pty.empty())
    throw UsageError("give either --listen HOST:PORT or --pty PATH");
  const auto model = model_of(simulation.model, simulation.profile);
  or_refuse(raise_open_file_limit(2 * static_cast<std::size_t>(simulation.count)));
  simulator::PanelOptions options{.profile = model.profile,
                                  .model = model.name,
                                  .number = first_number(simulation),
                                  .on = !simulation.standby,
                                  .warm_up = or_refuse(parse_duration(simulation.warm_up), "--warm-up"),
                                  .clock = std::chrono::sys_seconds{local_now().time_since_epoch()}};

  boost::asio::io_context io(1);
  boost::asio::signal_set signals(io, SIGTERM, SIGINT, SIGHUP);
  signals.async_wait([&](const boost::system::error_code&, int) { io.stop(); });
  std::deque<simulator::Station> stations;
  std::vector<std::unique_ptr<simulator::Server>> servers;
  std::string addresses;
  for (int index = 0; index < simulation.count; ++index) {
    servers.push_back(serve(io, simulation, stations.emplace_back(make_station(simulation, options)), index));
    addresses += servers.back()->address().text() + '\n';
  }
  log::info("simulating {} x {}", stations.size() * stations.front().panels.size(), model.name);
  print(addresses);
  io.run();
  return exit_ok;
}

}  // namespace

void add_simulate_subcommand(Subcommands& subcommands) {
  const auto options = std::make_shared<Simulation>();
  auto& command = subcommands.add(
      "simulate", "Run stand-in displays, and print their addresses",
      [options] { return simulate(*options); }, log::Level::info, LogStyle::service);
  command.add_option("--model", options->model, "Such as EP6524K")->type_name("MODEL");
  add_profile_option(command, options->profile);
  command.add_option("--listen", options->listen, "On TCP; port 0 takes any free one")
      ->type_name("HOST:PORT");
  command.add_option("--pty", options->pty, "On a pseudo-terminal, linked from here")->type_name("PATH");
  command.add_option("--count", options->count, "This many, on consecutive ports or numbered paths")
      ->check(CLI::Range(1, 20'000));
  command.add_option("--baud", options->baud, "Pace the line at this rate")
      ->check(CLI::IsMember(std::vector(protocol::baud_rates.begin(), protocol::baud_rates.end())));
  command
      .add_option("--monitor-id", options->monitor_ids,
                  "Answer this id alone; give several for a shared line")
      ->check(CLI::Range(0, 255));
  command.add_flag("--standby", options->standby, "Start turned off");
  command.add_option("--warm-up", options->warm_up, "How long it is deaf after POW ON (2s)")
      ->type_name("DURATION");
  command.add_option("--fault", options->faults, "Misbehave: " + simulator::fault_names())
      ->type_name("FAULT");
  add_trace_flag(command);
}

}  // namespace planar::app
