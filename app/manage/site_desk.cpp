#include "app/manage/site_desk.hpp"

#include "app/config/config_json.hpp"
#include "protocol/support/log.hpp"
#include "protocol/support/text.hpp"

namespace planar::app {
namespace {

constexpr std::size_t most_turns_waiting = 64;
constexpr Duration between_looks_at_file = 2s;

SiteText usable_text(SiteText found, const Config& in_force, const std::filesystem::path& state_dir,
                     bool has_state_folder) {
  if (!has_state_folder && !found.text.empty())
    return {.failure = fmt::format("{}: this gateway can't have that state directory",
                                   (state_dir / site_file_name).string())};
  const auto& text_in_force = in_force.site_file.text;
  if (!found.text.empty() || text_in_force.empty()) return found;
  return {text_in_force,
          found.failure.empty() ? fmt::format("{} has vanished", site_file_name) : found.failure};
}

SiteText read_or_restore_file(const Config& in_force) {
  auto found = read_site_text(in_force.state_dir);
  const auto& text_in_force = in_force.site_file.text;
  if (found != SiteText{} || text_in_force.empty()) return found;
  log::warning("{} has vanished, so it is written anew; to be rid of it, stop the gateway first",
               site_file_name);
  const auto written = write_site_text(in_force.state_dir, text_in_force);
  return {text_in_force, written ? "" : written.error()};
}

// Someone may have edited the file by hand, or damaged it.
std::optional<Config> with_news_from_disk(const Config& config, bool has_state_folder) {
  auto found = usable_text(read_or_restore_file(config), config, config.state_dir, has_state_folder);
  if (found == config.site_file) return std::nullopt;
  auto fresh = config;
  take_site_file(fresh, std::move(found));
  return fresh;
}

HttpResponse response_to_success(const Trial& trial, const std::vector<Edit>& edits) {
  protocol::Json json{{"tags", protocol::Json::object()}, {"warnings", trial.warnings}};
  std::string tag;
  for (const auto& edit : edits) {
    const auto* keys = trial.file.find(edit.entry);
    if (!keys) continue;
    json["tags"][edit.entry.path()] = tag = tag_of(protocol::to_text(*keys));
    const auto& schedules = trial.config.agenda->schedules;
    if (edit.entry.kind == EntryKind::schedules)
      json["next"][edit.entry.id] = next_times_json(
          *std::ranges::find(schedules, edit.entry.id, &driver::Schedule::id), trial.config.displays);
  }
  auto response = json_response(json);
  if (edits.size() == 1 && !tag.empty()) response.headers["ETag"] = tag;
  return response;
}

}  // namespace

SiteDesk::SiteDesk(driver::Core& core, Background& turns, Host host)
    : core_(core), turns_(turns), host_(std::move(host)) {
  core.add(*this);
}

Config SiteDesk::with_usable_entries(Config loaded, const Config& in_force, bool has_state_folder) {
  auto usable = usable_text(loaded.site_file, in_force, loaded.state_dir, has_state_folder);
  if (usable != loaded.site_file) take_site_file(loaded, std::move(usable));
  return loaded;
}

Expected<Config> SiteDesk::load_anew(const std::function<Expected<Config>()>& load, const Config& in_force,
                                     bool has_state_folder) {
  // This comes first, since the configuration may refer to what the file had.
  read_or_restore_file(in_force);
  return load().map(
      [&](Config loaded) { return with_usable_entries(std::move(loaded), in_force, has_state_folder); });
}

void SiteDesk::edit(std::vector<Edit> edits, Mode mode, const Caller& caller, const ResponderPtr& responder) {
  const auto work = [host = host_, edits = std::move(edits), mode,
                     has_state_folder = host_.has_state_folder(),
                     too_late = Clock::now() + driver::longest_wait]() -> Turn {
    if (!has_state_folder)
      return {error_response(503, "nothing can be saved, since this gateway can't have its state directory")};
    auto fresh = with_news_from_disk(host.config, has_state_folder);
    const auto& config = fresh ? *fresh : host.config;
    const auto refusal = [&](HttpResponse response) { return Turn{std::move(response), std::move(fresh)}; };
    if (!config.site_file.failure.empty())
      return refusal(error_response(
          503, "nothing is saved over a file that can't be read: " + config.site_file.failure));
    auto trial = try_edits(config, edits, host.lookup);
    if (!trial.refusals.empty()) return refusal(response_to(trial.refusals));
    if (const auto fits = host.can_take(trial.config); !fits)
      return refusal(error_response(503, fits.error()));
    auto response = response_to_success(trial, edits);
    if (mode == Mode::dry_run || trial.changes.empty()) return {std::move(response), std::move(fresh)};
    if (Clock::now() > too_late)
      return refusal(error_response(503, "nothing was saved, since the edit waited too long for its turn"));
    if (const auto written = write_site_text(config.state_dir, trial.config.site_file.text); !written) {
      log::error("an edit was not saved: {}", written.error());
      return refusal(error_response(503, "nothing was saved: " + written.error()));
    }
    return {std::move(response), std::move(trial.config), std::move(trial.changes)};
  };
  take_turn(work, text::first_characters(caller.origin.by, 100), responder);
}

void SiteDesk::consult(std::function<HttpResponse(const Config&)> answer, const ResponderPtr& responder) {
  take_turn([&config = host_.config, answer = std::move(answer)] { return Turn{answer(config)}; }, "",
            responder);
}

void SiteDesk::take_turn(std::function<Turn()> work, const std::string& by, const ResponderPtr& responder) {
  if (turns_.size() >= most_turns_waiting) {
    responder->respond(error_response(503, "too many edits are waiting; try again"));
    return;
  }
  // A reload may come first in turn.
  const auto checked_work = [&config = host_.config, work = std::move(work)]() -> Expected<Turn> {
    return config.is_managed() ? work() : Turn{error_response(403, "`web.manage` has been turned off")};
  };
  turns_.add(checked_work, [this, by, responder](Expected<Turn> turn) {
    if (!turn || !turn->config) {
      responder->respond(turn ? std::move(turn->response) : error_response(503, turn.error()));
      return;
    }
    for (const auto& change : turn->changes) log::info("{} {}", by.empty() ? "the command line" : by, change);
    awaiting_effect_.emplace_back(responder, std::move(turn->response));
    host_.take(std::move(*turn->config));
  });
}

// The core takes a change on only once a display that leaves has had its override released.
void SiteDesk::fleet_changed() {
  for (auto& [responder, response] : std::exchange(awaiting_effect_, {}))
    responder->respond(std::move(response));
}

void SiteDesk::look_at_file_again() {
  const auto work = [&config = host_.config,
                     has_state_folder = host_.has_state_folder()]() -> Expected<std::optional<Config>> {
    return config.site_file.failure.empty() ? std::nullopt : with_news_from_disk(config, has_state_folder);
  };
  turns_.add(work, [this](Expected<std::optional<Config>> fresh) {
    if (fresh && *fresh && host_.can_take(**fresh)) host_.take(std::move(**fresh));
    report_problems();
  });
}

void SiteDesk::report_problems() {
  const auto& [text, failure] = host_.config.site_file;
  show_problem(driver::problem::site_unreadable, shown_failure_,
               failure.empty() ? ""
                               : fmt::format("what the page has added {}, and nothing is saved or cleared "
                                             "from the broker, until this is mended: {}; "
                                             "the version before the last save is {}.previous",
                                             text.empty() ? "is not served" : "stays as it was", failure,
                                             site_file_name));
  if (!failure.empty()) look_again_.set_in(between_looks_at_file);

  const auto& faults = host_.config.faults;
  const auto first = faults.empty() ? "" : faults.front().description();
  show_problem(driver::problem::entry_disabled, shown_fault_,
               faults.size() > 1 ? fmt::format("{} (and {} more, which `check` and the page's Setup list)",
                                               first, faults.size() - 1)
                                 : first);
}

void SiteDesk::show_problem(std::string_view code, std::string& shown, std::string message) {
  if (message == shown) return;
  if (!message.empty()) core_.problems().report({code, message}, message);
  core_.problems().resolve(code, std::exchange(shown, std::move(message)));
}

}  // namespace planar::app
