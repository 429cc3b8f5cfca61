#include "app/cli/shared/direct_display.hpp"
#include "app/cli/shared/output.hpp"
#include "app/config/usage_error.hpp"
#include "protocol/support/text.hpp"

namespace planar::app {

int print_backup(const Target& target) {
  DirectDisplay display(settings_of(target));
  const auto backup = take_backup(display.client("Reading"));
  clear_progress();
  if (!backup) return report({backup.error().code, backup.error().message});
  if (!backup->unanswered.empty())
    log::warning("not answered, and so not in the backup: {}", text::join(backup->unanswered));
  print(backup_text(*backup));
  return exit_ok;
}

}  // namespace planar::app
