#include "driver/backup/restore.hpp"

#include <algorithm>

#include "app/cli/shared/direct_display.hpp"
#include "app/cli/shared/output.hpp"
#include "app/config/text_file.hpp"
#include "app/config/usage_error.hpp"
#include "protocol/support/json_input.hpp"

namespace planar::app {
namespace {

using driver::Restored;

const char* name_of(Restored::Fate fate) {
  constexpr std::array names{"same", "written", "would write", "left out", "failed"};
  return names.at(static_cast<std::size_t>(fate));
}

void print_restored(std::vector<Restored> rows, Format format) {
  std::ranges::stable_sort(rows, {},
                           [](const Restored& row) { return row.fate == Restored::Fate::left_out; });
  auto json = protocol::Json::array();
  Table table{{"SETTING", "WAS", "BACKUP", "OUTCOME"}};
  for (const auto& row : rows) {
    json.push_back({{"command", row.command},
                    {"was", row.before},
                    {"backup", row.wanted},
                    {"outcome", name_of(row.fate)},
                    {"remark", row.remark}});
    const auto outcome = name_of(row.fate) + (row.remark.empty() ? "" : ": " + row.remark);
    if (row.fate != Restored::Fate::same) table.push_back({row.command, row.before, row.wanted, outcome});
  }
  if (format == Format::json) {
    print(protocol::to_text(json, 2) + '\n');
    return;
  }
  print_table(table);
  print(fmt::format("{} other settings were already the same.\n", rows.size() + 1 - table.size()));
}

}  // namespace

int restore_backup(const Target& target, const std::string& file, bool dry_run, Format format) {
  const auto backup = or_refuse(driver::parse_backup(or_refuse(read_text_file(file))), file);
  DirectDisplay display(settings_of(target));
  const auto rows =
      restore(display.client(dry_run ? "Comparing" : "Restoring"), backup, {target.force, dry_run});
  clear_progress();
  if (!rows && rows.error().code == driver::ErrorCode::invalid_request) {
    throw UsageError(fmt::format("{}: {}; nothing was written", file, rows.error().message));
  }
  if (!rows) return report(rows.error());
  print_restored(*rows, format);
  return std::ranges::count(*rows, Restored::Fate::failed, &Restored::fate) == 0 ? exit_ok : exit_failed;
}

}  // namespace planar::app
