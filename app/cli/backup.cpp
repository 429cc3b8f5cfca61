// `planar2mqtt backup` prints one display's settings.
#include "app/cli/command_line.hpp"
#include "app/cli/shared/options.hpp"
#include "protocol/support/text.hpp"

namespace planar::app {
namespace {

int print_backup(const Target& target) {
  DirectDisplay display(settings_of(target));
  const auto backup = take_backup(display.blocking("Reading"));
  clear_progress();
  if (!backup) return report_error({backup.error().code, backup.error().message});
  if (!backup->unanswered.empty())
    log::warning("not answered, and so not in the backup: {}", text::join(backup->unanswered));
  print(backup_text(*backup));
  return exit_ok;
}

}  // namespace

void add_backup_subcommand(Subcommands& subcommands) {
  const auto options = std::make_shared<Target>();
  auto& command = subcommands.add("backup", "Print a display's settings as JSON",
                                  [options] { return print_backup(*options); });
  add_target_options(command, *options);
}

}  // namespace planar::app
