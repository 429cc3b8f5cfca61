// `planar2mqtt restore` writes a backup to one display.
#include "driver/backup/restore.hpp"

#include <algorithm>

#include "app/cli/command_line.hpp"
#include "app/cli/shared/options.hpp"
#include "app/files/text_file.hpp"
#include "protocol/support/json_input.hpp"

namespace planar::app {
namespace {

using driver::Restored;

const char* name_of(Restored::Status status) {
  constexpr std::array names{"same", "written", "would write", "left out", "failed"};
  return names.at(static_cast<std::size_t>(status));
}

void print_restored(std::vector<Restored> rows, Format format) {
  std::ranges::stable_sort(rows, {},
                           [](const Restored& row) { return row.status == Restored::Status::left_out; });
  auto json = protocol::Json::array();
  Table table{{"SETTING", "WAS", "BACKUP", "OUTCOME"}};
  for (const auto& row : rows) {
    json.push_back({{"command", row.command},
                    {"was", row.before},
                    {"backup", row.wanted},
                    {"outcome", name_of(row.status)},
                    {"remark", row.remark}});
    const auto outcome = name_of(row.status) + (row.remark.empty() ? "" : ": " + row.remark);
    if (row.status != Restored::Status::same) table.push_back({row.command, row.before, row.wanted, outcome});
  }
  if (format == Format::json) {
    print(protocol::to_text(json, 2) + '\n');
    return;
  }
  print_table(table);
  print(fmt::format("{} other settings were already the same.\n", rows.size() + 1 - table.size()));
}

int restore_backup(const Target& target, const std::string& file, bool dry_run, Format format) {
  const auto backup = or_refuse(driver::parse_backup(or_refuse(read_text_file(file))), file);
  DirectDisplay display(settings_of(target));
  const auto rows =
      restore(display.blocking(dry_run ? "Comparing" : "Restoring"), backup, {target.force, dry_run});
  clear_progress();
  if (!rows && rows.error().code == driver::ErrorCode::invalid_request) {
    throw UsageError(fmt::format("{}: {}; nothing was written", file, rows.error().message));
  }
  if (!rows) return report_error(rows.error());
  print_restored(*rows, format);
  return std::ranges::count(*rows, Restored::Status::failed, &Restored::status) == 0 ? exit_ok : exit_failed;
}

struct RestoreFileOptions {
  Target target;
  std::string file;
  bool dry_run = false;
  Format format = Format::text;
};

}  // namespace

void add_restore_subcommand(Subcommands& subcommands) {
  const auto options = std::make_shared<RestoreFileOptions>();
  auto& command = subcommands.add("restore", "Give a display the settings of a backup", [options] {
    return restore_backup(options->target, options->file, options->dry_run, options->format);
  });
  add_target_options(command, options->target);
  command.add_option("file", options->file, "What `backup` printed")->required();
  command.add_flag("--dry-run", options->dry_run, "List what differs, and write nothing");
  command.add_flag("--force", options->target.force, "Restore guarded settings too, except the IP address");
  add_json_flag(command, options->format);
}

}  // namespace planar::app
