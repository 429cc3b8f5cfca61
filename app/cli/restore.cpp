// `planar2mqtt restore` writes a backup to one display.
#include "driver/backup/restore.hpp"

#include <algorithm>

#include "app/cli/command_line.hpp"
#include "app/cli/shared/gateway_client.hpp"
#include "app/cli/shared/options.hpp"
#include "app/cli/shared/requests.hpp"
#include "app/files/text_file.hpp"
#include "driver/state/calendar.hpp"

namespace planar::app {
namespace {

struct RestoreFileOptions {
  Target target;
  std::string file;
  bool previous = false;
  bool common = false;
  bool dry_run = false;
  Format format = Format::text;

  const char* doing() const { return dry_run ? "Comparing" : "Restoring"; }
};

void print_restored(const protocol::Json& rows) {
  Table table{{"SETTING", "WAS", "BACKUP", "OUTCOME"}};
  for (const auto& row : rows) {
    const auto outcome = row.value("outcome", "");
    const auto remark = row.value("remark", "");
    if (outcome == "same") continue;
    table.push_back({row.value("command", ""), row.value("was", ""), row.value("backup", ""),
                     remark.empty() ? outcome : fmt::format("{}: {}", outcome, remark)});
  }
  print_table(table);
  const auto same = rows.size() + 1 - table.size();
  print(fmt::format("{} other {} already the same.\n", same, same == 1 ? "setting was" : "settings were"));
}

driver::Outcome<protocol::Json> restore_through_gateway(const RestoreFileOptions& options,
                                                        const std::string& backup) {
  const GatewayClient gateway(options.target.gateway);
  GatewayClient::Call call{.route = gateway.route_of_display(options.target.address) + "/restore",
                           .body = backup};
  for (const auto& [name, is_on] :
       {std::pair{"force", options.target.force}, {"dry_run", options.dry_run}, {"common", options.common}}) {
    if (is_on) call.query[name] = "true";
  }
  return gateway.job(call, progress_line(options.doing()));
}

driver::Outcome<protocol::Json> restore_previous(const RestoreFileOptions& options) {
  if (!options.target.is_by_id())
    throw UsageError("--previous needs --config FILE, since it is the gateway that keeps those settings");
  const auto backup = GatewayClient(options.target.gateway)
                          .job({display_route(options.target.address) + "/backup", {{"previous", "true"}}},
                               progress_line("Reading"));
  if (!backup) return tl::unexpected(backup.error());
  log::info("these are the settings of the {} with the serial number {}, {}", backup->value("model", ""),
            backup->value("serial", ""),
            age_text(driver::parse_timestamp(backup->value("read_at", "")).value_or(WallTime{})));
  if (const auto unread = backup->at("unanswered").size(); unread > 0)
    log::warning("{} of its settings were never read", unread);
  return restore_through_gateway(options, protocol::to_text(*backup));
}

driver::Outcome<protocol::Json> restore_file(const RestoreFileOptions& options) {
  if (options.file.empty()) throw UsageError("give the file that `backup` printed, or --previous");
  const auto text = or_refuse(read_text_file(options.file));
  const auto backup = or_refuse(driver::parse_backup(text), options.file);
  if (options.target.is_by_id()) return restore_through_gateway(options, text);
  DirectDisplay display(settings_of(options.target), progress_line(options.doing()));
  return display
      .finish(restore(display.client(), backup, {options.target.force, options.dry_run, options.common}))
      .map(driver::restored_json);
}

int restore_backup(const RestoreFileOptions& options) {
  const auto rows = options.previous ? restore_previous(options) : restore_file(options);
  clear_progress();
  if (!rows && rows.error().code == driver::ErrorCode::invalid_request) {
    throw UsageError(fmt::format("{}: {}; nothing was written",
                                 options.previous ? "--previous" : options.file, rows.error().message));
  }
  if (!rows) return report_error(rows.error());
  if (options.format == Format::json) {
    print(protocol::to_text(*rows, 2) + '\n');
  } else {
    print_restored(*rows);
  }
  return std::ranges::any_of(*rows, [](const auto& row) { return row["outcome"] == "failed"; }) ? exit_failed
                                                                                                : exit_ok;
}

}  // namespace

void add_restore_subcommand(Subcommands& subcommands) {
  const auto options = std::make_shared<RestoreFileOptions>();
  auto& command = subcommands.add("restore", "Give a display the settings of a backup", [options] {
    if (options->previous) start_log(LogStyle::tool, log::Level::info);
    return restore_backup(*options);
  });
  add_target_or_id_options(command, options->target);
  auto* file = command.add_option("file", options->file, "What `backup` printed");
  command
      .add_flag("--previous", options->previous, "With --config: the settings of the unit that it replaced")
      ->excludes(file);
  command.add_flag("--common", options->common, "From the other family: write what means the same in both");
  command.add_flag("--dry-run", options->dry_run, "List what differs, and write nothing");
  command.add_flag("--force", options->target.force, "Restore guarded settings too, except the IP address");
  add_json_flag(command, options->format);
}

}  // namespace planar::app
