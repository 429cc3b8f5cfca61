// `planar2mqtt audit` lists the settings that are not as the configuration wants them.
#include "driver/fleet/audit.hpp"

#include "app/cli/command_line.hpp"
#include "app/cli/shared/options.hpp"
#include "app/cli/shared/records.hpp"

namespace planar::app {
namespace {

struct AuditOptions {
  ConfigSource source;
  Format format = Format::text;
};

int print_audit(const AuditOptions& options) {
  RowPrinter printer(options.format, driver::audit_columns);
  GatewayClient(options.source).each_row({"audit"}, std::bind_front(&RowPrinter::add, &printer));
  printer.end();
  if (printer.count() > 0) return exit_failed;
  if (options.format == Format::text) print("Every setting is as wanted.\n");
  return exit_ok;
}

}  // namespace

void add_audit_subcommand(Subcommands& subcommands) {
  const auto options = std::make_shared<AuditOptions>();
  auto& command = subcommands.add("audit", "List the settings that are not as wanted",
                                  [options] { return print_audit(*options); });
  add_gateway_options(command, options->source);
  add_json_and_csv_flags(command, options->format);
}

}  // namespace planar::app
