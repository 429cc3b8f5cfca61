// `planar2mqtt backup` prints one display's settings, or saves those of all of a gateway's displays.
#include "driver/backup/backup.hpp"

#include <atomic>
#include <fstream>

#include "app/cli/command_line.hpp"
#include "app/cli/shared/gateway_client.hpp"
#include "app/cli/shared/options.hpp"
#include "app/cli/shared/requests.hpp"
#include "app/files/text_file.hpp"
#include "app/probe/side_by_side.hpp"
#include "driver/state/calendar.hpp"
#include "protocol/support/text.hpp"

namespace planar::app {
namespace {

constexpr std::size_t most_backups_at_once = 16;

struct BackupOptions {
  Target target;
  std::string folder;
};

driver::Outcome<protocol::Json> back_up_directly(const Target& target) {
  DirectDisplay display(settings_of(target), progress_line("Reading"));
  return display.finish(take_backup(display.client())).map(driver::backup_json);
}

void warn_of_age(const std::string& id, const protocol::Json& backup) {
  if (const auto read_at = driver::parse_timestamp(backup.value("read_at", "")))
    log::warning("{} is off, gone or the wrong unit, so these are its last known settings, {}", id,
                 age_text(*read_at));
}

driver::Outcome<protocol::Json> back_up_through_gateway(const Target& target) {
  const GatewayClient gateway(target.gateway);
  return gateway.job({gateway.route_of_display(target.address) + "/backup"}, progress_line("Reading"));
}

int print_backup(const Target& target) {
  const auto backup = target.is_by_id() ? back_up_through_gateway(target) : back_up_directly(target);
  clear_progress();
  if (!backup) return report_error({backup.error().code, backup.error().message});
  warn_of_age(target.address, *backup);
  if (const auto unanswered = backup->value("unanswered", std::vector<std::string>{}); !unanswered.empty())
    log::warning("not answered, and so not in the backup: {}", text::join(unanswered));
  print(driver::backup_text(*backup));
  return exit_ok;
}

// A unit that answered only for a moment has left few settings.
bool has_more_than(const std::filesystem::path& file, const protocol::Json& backup) {
  if (!backup.contains("read_at") || backup.at("unanswered").empty()) return false;
  const auto earlier = read_text_file(file).and_then(driver::parse_backup);
  return earlier && earlier->settings.size() > backup.at("settings").size();
}

// An earlier backup is replaced only by a whole one.
void save_backup(const std::filesystem::path& file, const protocol::Json& backup) {
  const auto draft = std::filesystem::path(file) += ".part";
  std::ofstream stream(draft);
  stream << driver::backup_text(backup);
  stream.close();
  if (!stream) {
    const std::system_error error(errno, std::generic_category(), "can't write " + file.string());
    std::filesystem::remove(draft);
    throw std::runtime_error(error.what());
  }
  std::filesystem::rename(draft, file);
}

int save_all_backups(const GatewayClient& gateway, const std::filesystem::path& folder) {
  // Those that share a line go one after another, or their requests would wait until they expired.
  std::map<std::string, std::vector<std::string>> ids_by_address;
  const auto displays = gateway.document({"displays"});
  for (const auto& display : displays)
    ids_by_address[display.value("address", "")].push_back(display.value("id", ""));
  const std::vector lines(ids_by_address.begin(), ids_by_address.end());
  if (std::error_code error; !std::filesystem::create_directories(folder, error) && error)
    throw UsageError(fmt::format("the folder {} can't be made: {}", folder.string(), error.message()));

  std::atomic<std::size_t> saved = 0;
  const auto save_line = [&](std::size_t place) {
    for (const auto& id : lines[place].second) {
      const auto backup = gateway.job({display_route(id) + "/backup"}, [](std::size_t, std::size_t) {});
      if (!backup) {
        report_error(backup.error(), id);
        continue;
      }
      warn_of_age(id, *backup);
      const auto file = folder / (id + ".json");
      if (has_more_than(file, *backup)) {
        log::error("{}: {} of those settings were never read, so {} is kept as it is", id,
                   backup->at("unanswered").size(), file.string());
        continue;
      }
      save_backup(file, *backup);
      ++saved;
    }
  };
  side_by_side(lines.size(), most_backups_at_once, save_line, progress_line("Reading"));
  clear_progress();
  print(fmt::format("{} of {} displays were saved in {}.\n", saved.load(), displays.size(), folder.string()));
  return saved == displays.size() ? exit_ok : exit_failed;
}

int back_up(const BackupOptions& options) {
  if (!options.folder.empty()) return save_all_backups(GatewayClient(options.target.gateway), options.folder);
  if (options.target.address.empty())
    throw UsageError("give an address, or --config FILE with an id or --all FOLDER");
  return print_backup(options.target);
}

}  // namespace

void add_backup_subcommand(Subcommands& subcommands) {
  const auto options = std::make_shared<BackupOptions>();
  auto& command = subcommands.add("backup", "Print a display's settings as JSON",
                                  [options] { return back_up(*options); });
  add_target_or_id_options(command, options->target);
  command.add_option("--all", options->folder, "With --config: save a file for each display here")
      ->type_name("FOLDER")
      ->excludes(command.get_option("address")->required(false));
}

}  // namespace planar::app
