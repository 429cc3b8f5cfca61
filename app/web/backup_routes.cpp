#include "app/web/backup_routes.hpp"

#include <set>

#include "app/files/text_file.hpp"
#include "driver/backup/restore.hpp"
#include "protocol/profile/catalog.hpp"
#include "protocol/support/text.hpp"

namespace planar::app {
namespace {

using driver::ErrorCode;
using driver::Outcome;
using StoredUnits = std::vector<StoredUnit>;

Task<Expected<StoredUnits>> stored_units(Job& job, Archivist& archivist) {
  const auto id = job.display().settings().id;
  std::optional<Expected<StoredUnits>> units;
  const Lifetime lifetime;
  const auto look_up = [id](Database& database) { return database.units(id); };
  archivist.store(id).read(look_up, lifetime.guard([&](Expected<StoredUnits> found) {
    units = std::move(found);
    job.sequence().poke();
  }));
  const auto has_answered = [&units] { return units.has_value(); };
  const bool is_in_time =
      co_await job.sequence().until(has_answered, job.sequence().now() + driver::longest_wait);
  if (!is_in_time) co_return fail("the store's disk does not answer");
  co_return std::move(*units);
}

Outcome<protocol::Json> backup_of_unit(const StoredUnit& unit, const driver::Settings& settings) {
  const auto* model = protocol::find_model(unit.identity.model);
  for (const auto& profile :
       {settings.profile, model ? model->profile : nullptr, protocol::find_family(unit.identity.family)}) {
    if (profile && profile->family == unit.identity.family)
      return backup_json(backup_of_values(unit.identity, *profile, unit.values, unit.read_at));
  }
  return driver::fail(ErrorCode::unidentified,
                      "its last known settings are of the family {}, for which there is no profile now",
                      text::quoted(unit.identity.family));
}

Task<Outcome<protocol::Json>> latest_backup(Job& job, Archivist& archivist) {
  const auto fresh = co_await take_backup(job.display());
  if (fresh) co_return backup_json(*fresh);
  auto error = fresh.error();
  const std::set off_or_gone{ErrorCode::standby, ErrorCode::offline, ErrorCode::timeout,
                             ErrorCode::wrong_display};
  if (!off_or_gone.contains(error.code)) co_return tl::unexpected(error);

  const auto& settings = job.display().settings();
  const auto serial = settings.is_pinned() ? settings.expected_serial : job.display().identity().serial;
  const auto units = co_await stored_units(job, archivist);
  for (const auto& unit : units.value_or(StoredUnits{})) {
    if (serial.empty() || unit.identity.serial == serial) co_return backup_of_unit(unit, settings);
  }
  error.message +=
      units ? "; its settings have never been read, so none are stored" : "; and " + units.error();
  co_return tl::unexpected(error);
}

// The display is asked which unit it is, since the store may not have heard of the spare yet.
Task<Outcome<protocol::Json>> previous_backup(Job& job, Archivist& archivist) {
  auto& display = job.display();
  const auto identified = co_await display.identify();
  if (!identified) co_return tl::unexpected(identified.error());
  if (const auto* command = display.profile()->find(protocol::Role::serial_number)) {
    const auto serial = co_await display.get(command->code);
    if (!serial) co_return tl::unexpected(serial.error());
  }
  const auto units = co_await stored_units(job, archivist);
  if (!units) co_return driver::fail(ErrorCode::busy, "{}", units.error());
  for (const auto& unit : *units) {
    if (unit.identity.serial != display.identity().serial) co_return backup_of_unit(unit, display.settings());
  }
  co_return driver::fail(ErrorCode::unidentified, "no other unit is on record under the id {}",
                         display.settings().id);
}

Task<Outcome<protocol::Json>> restore_job(Job& job, driver::Backup backup, driver::RestoreOptions options) {
  const auto rows = co_await restore(job.display(), std::move(backup), options);
  if (!rows) {
    job.tell_of_failure({rows.error().code, "a restore wrote nothing: " + rows.error().message});
    co_return tl::unexpected(rows.error());
  }
  constexpr auto failed = driver::Restored::Status::failed;
  if (const auto first = std::ranges::find(*rows, failed, &driver::Restored::status); first != rows->end()) {
    job.tell_of_failure(
        {first->code, fmt::format("a restore failed for {} of its {} settings, first for {}: {}",
                                  std::ranges::count(*rows, failed, &driver::Restored::status), rows->size(),
                                  first->command, first->remark)});
  }
  co_return driver::restored_json(*rows);
}

}  // namespace

void BackupRoutes::backup(const std::string& id, const HttpRequest& request, const ResponderPtr& responder) {
  const auto switches = parse_switches(request, {"previous"});
  if (!switches) {
    responder->respond(error_response(400, switches.error()));
  } else if (auto* job = add_job(id, std::nullopt, *responder)) {
    job->start((switches->contains("previous") ? previous_backup : latest_backup)(*job, archivist_), request,
               responder);
  }
}

void BackupRoutes::restore(const std::string& id, const HttpRequest& request, const Caller& caller,
                           const ResponderPtr& responder) {
  const auto switches = parse_switches(request, {"dry_run", "common", "force"});
  auto backup = decode_text(request.body).and_then(driver::parse_backup);
  if (!switches || !backup) {
    responder->respond(error_response(400, switches ? backup.error() : switches.error()));
    return;
  }
  if (request.arrived != never && core_.timers().now() - request.arrived >= driver::longest_wait) {
    responder->respond(error_response(503, driver::expiry().message));
    return;
  }
  const driver::RestoreOptions options{switches->contains("force"), switches->contains("dry_run"),
                                       switches->contains("common")};
  if (auto* job = add_job(id, options.dry_run ? std::nullopt : std::optional{caller.origin}, *responder))
    job->start(restore_job(*job, std::move(*backup), options), request, responder);
}

Job* BackupRoutes::add_job(const std::string& id, std::optional<driver::Origin> origin,
                           Responder& responder) {
  jobs_.remove_if([](const Job& job) { return !job.is_running(); });
  if (origin && std::ranges::any_of(jobs_, [&](const Job& job) { return job.writes_to(id); })) {
    responder.respond(error_response(409, fmt::format("{} is being restored already", id)));
  } else if (jobs_.size() == most_jobs) {
    responder.respond(error_response(
        503, fmt::format("{} backups and restores are under way; try again later", most_jobs)));
  } else {
    return &jobs_.emplace_back(core_, id, std::move(origin));
  }
  return nullptr;
}

}  // namespace planar::app
