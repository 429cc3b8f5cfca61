// `planar2mqtt report` lists each display with its hours on, off and offline.
#include "app/cli/command_line.hpp"
#include "app/cli/shared/options.hpp"
#include "app/cli/shared/records.hpp"

namespace planar::app {
namespace {

struct ReportOptions {
  ConfigSource source;
  Parameters period;
  Format format = Format::text;
};

int print_hours(ReportOptions options) {
  std::erase_if(options.period, [](const auto& entry) { return entry.second.empty(); });
  RowPrinter printer(options.format, report_columns);
  each_report_row(options.source, options.period, std::bind_front(&RowPrinter::add, &printer));
  printer.end();
  return exit_ok;
}

}  // namespace

void add_report_subcommand(Subcommands& subcommands) {
  const auto options = std::make_shared<ReportOptions>();
  auto& command = subcommands.add("report", "List each display with its hours on, off and offline",
                                  [options] { return print_hours(*options); });
  add_gateway_options(command, options->source);
  command
      .add_option("--from", options->period["from"],
                  "The first day, such as 2026-12-01 (30 days before the end)")
      ->type_name("DATE");
  command.add_option("--to", options->period["to"], "The last day (now)")->type_name("DATE");
  add_json_and_csv_flags(command, options->format);
}

}  // namespace planar::app
