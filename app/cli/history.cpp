// `planar2mqtt history` lists what has happened to a gateway's displays.
#include "app/cli/command_line.hpp"
#include "app/cli/shared/options.hpp"
#include "app/cli/shared/records.hpp"
#include "driver/fleet/change_lines.hpp"
#include "driver/state/calendar.hpp"
#include "protocol/support/text.hpp"

namespace planar::app {
namespace {

struct HistoryOptions {
  ConfigSource source;
  Parameters filter;
  Format format = Format::text;
};

std::vector<std::string> event_cells(const protocol::Json& event) {
  const auto kind = event.value("kind", "");
  const auto what = kind == "failure" ? fmt::format("{} failed: {} ({})", event.value("command", "a request"),
                                                    event.value("message", ""), event.value("code", ""))
                                      : fmt::format("{} {} -> {}", event.value("command", kind),
                                                    cell_text(event, "from"), cell_text(event, "to"));
  return {local_time_text(driver::parse_timestamp(event.value("time", "")).value_or(WallTime{})),
          event.value("id", ""), driver::origin_text(event.value("source", ""), event.value("by", "")), what};
}

int print_history(HistoryOptions options) {
  std::erase_if(options.filter, [](const auto& entry) { return entry.second.empty(); });
  auto rows = or_refuse(history_rows(options.filter, std::chrono::system_clock::now()));
  const GatewayClient gateway(options.source);
  RowPrinter printer(options.format, history_columns, {{{"TIME", "ID", "SOURCE", "EVENT"}, event_cells}});
  const auto add = std::bind_front(&RowPrinter::add, &printer);
  const bool is_running = gateway.is_reachable();
  if (is_running) {
    gateway.each_row({"history", options.filter}, add);
  } else {
    read_store(gateway.state_dir(), [&](Database&) { return std::move(rows); }, add);
  }
  // A display that has been removed still has its history, so an id is doubted only where it has none.
  if (const auto id = options.filter["id"]; printer.count() == 0 && !id.empty()) {
    const bool is_known =
        is_running ? gateway.has(display_route(id))
                   : options.source.file.empty() ||
                         std::ranges::count(config_in_part(options.source, Extent::displays_too).displays, id,
                                            &driver::Settings::id) > 0;
    if (!is_known)
      throw UsageError(fmt::format("this gateway has no display {}, nor any such events", text::quoted(id)));
  }
  printer.end();
  if (printer.count() == 0 && options.format == Format::text) print("There are no such events.\n");
  return exit_ok;
}

}  // namespace

void add_history_subcommand(Subcommands& subcommands) {
  const auto options = std::make_shared<HistoryOptions>();
  auto& command = subcommands.add("history", "List what has happened to the displays, and who did it",
                                  [options] { return print_history(*options); });
  command.add_option("id", options->filter["id"], "A display; none for all");
  add_gateway_options(command, options->source);
  command
      .add_option("--since", options->filter["since"], "Such as 24h, 7d or 2026-12-25; else all that is kept")
      ->type_name("WHEN");
  command.add_option("--until", options->filter["until"], "The same; a date includes its day")
      ->type_name("WHEN");
  add_json_and_csv_flags(command, options->format);
}

}  // namespace planar::app
