#include "app/store/archivist.hpp"

#include <algorithm>

#include "protocol/support/json_input.hpp"

namespace planar::app {
namespace {

using driver::DisplayState;

// A large fleet's settings change all the time, and each save takes all of a display's.
constexpr Duration time_to_save_each_display = 10ms;
constexpr Duration time_to_note_a_run = 1500ms;
constexpr std::size_t saves_in_a_slice = 25;
constexpr std::size_t recalls_in_a_step = 200;
constexpr Duration smallest_jump = 5s;
constexpr Duration longest_write = 30s;

// Settings are kept by the serial number that was read with them. It is among the first to be read, so a
// display that has given much else has none to give.
std::optional<std::string> serial_of_values(const DisplayState& display) {
  constexpr std::ptrdiff_t values_before_the_serial = 16;
  const auto& profile = display.profile();
  const auto* command = profile.find(protocol::Role::serial_number);
  if (const auto* serial = command ? display.value(*command) : nullptr) return serial->value_or("");
  const auto values = std::ranges::count_if(profile.commands,
                                            [&](const auto& each) { return display.value(each) != nullptr; });
  return !command || values > values_before_the_serial ? std::optional<std::string>{""} : std::nullopt;
}

// It is written as text, since a JSON value would take ten times as long, on the loop.
std::string values_text(const DisplayState& display, std::string_view left_out) {
  std::string json = "{";
  for (const auto& command : display.profile().commands) {
    const auto* value = display.value(command);
    if (!value || command.code == left_out) continue;
    json.append(json.size() == 1 ? "\"" : ",\"").append(command.code).append("\":");
    json += !*value ? "null" : protocol::is_whole_number(command) ? **value : protocol::to_text(**value);
  }
  return json += '}';
}

}  // namespace

Archivist::Archivist(driver::Core& core, Store::Post post, Options options)
    : core_(core), options_(options), store_(options.has_folder, std::move(post), [this] { take_news(); }) {
  core.add(*this);
  if (options.has_folder)
    ledgers_.emplace(
        core, store_, [this](Duration delay) { write_.set_within(delay); }, [this] { report_health(); });
  write_.set_in(between_signs_of_life);
  report_health();
}

void Archivist::use(const std::filesystem::path& file) {
  store_.use(file);
  if (ledgers_) ledgers_->recall();
  write_.set_within(time_to_gather);
}

std::string Archivist::consequences_of_failure() const {
  return fmt::format("; the displays are served as before, and what happens is kept in memory alone{}",
                     core_.agenda().scenes.empty()
                         ? ""
                         : ". A restart would lose any override with the settings that it is to put back, "
                           "any pause, and what schedules owe. No baseline is written");
}

Store& Archivist::store(std::string_view id) {
  if (const auto* display = fleet_.find(id)) save_settings(*display);
  if (!batch_.empty()) write();
  return store_;
}

WallTime Archivist::alive_until() const { return store_.health().is_behind ? WallTime{} : wall_time(); }

void Archivist::stop() {
  while (!unsaved_.empty()) save_settings(*unsaved_.begin()->first);
  add({"", wall_time()});
  write();
}

void Archivist::noted(const driver::EventPtr& event) {
  if (history_ == Duration{}) return;
  batch_.events.push_back(event);
  write_.set_within(time_to_gather);
}

void Archivist::happened(const DisplayState& display, const driver::Event& step) {
  const bool is_about_being_on =
      step.kind == driver::Event::Kind::status && (step.from == "on" || step.to == "on");
  const bool is_change = step.kind == driver::Event::Kind::change;
  if (is_about_being_on || is_change) settings_changed(display);
  if (is_change && step.origin.source == driver::Source::display)
    unsaved_[&display].last_change_at_display = step.command;
  if (is_change) write_.set_within(time_to_note_a_run);
}

void Archivist::value_changed(const DisplayState& display, const protocol::Command& command,
                              driver::Report report) {
  if (report == driver::Report::if_changed && !driver::is_of_the_clock(command, display.profile()))
    settings_changed(display);
}

void Archivist::status_changed(const DisplayState& display) {
  add({display.id(), wall_time(), display.status()});
  if (is_powered(display.status()) || display.has_been_read() || !display.earlier_values().empty()) return;
  unread_.push_back(display.id());
  recall_.set_within(10ms);
}

void Archivist::display_removed(const DisplayState& display) {
  save_settings(display);
  add({display.id(), wall_time()});
}

void Archivist::fleet_changed() {
  core_.problems().resolve(driver::problem::store_failed, "damage");
  recall_units();
  write_.set_within(time_to_gather);
  report_health();
}

void Archivist::settings_changed(const DisplayState& display) {
  unsaved_[&display].on_until = wall_time();
  save_.set_within(std::max<Duration>(1s, time_to_save_each_display * std::ssize(fleet_.displays())));
}

void Archivist::save_settings(const DisplayState& display) {
  const auto unsaved = unsaved_.extract(&display);
  const auto serial = unsaved && display.has_been_read() ? serial_of_values(display) : std::nullopt;
  if (!serial) return;
  const auto& [on_until, last_change] = unsaved.mapped();
  const bool was_swapped = display.answering_serial() != *serial;
  auto& unit =
      batch_.units.emplace_back(StoredUnit{display.id(), display.identity(), display.settings().place(),
                                           values_text(display, was_swapped ? last_change : ""), on_until});
  unit.identity.serial = *serial;
  write_.set_within(time_to_gather);
}

void Archivist::save_some_settings() {
  for (std::size_t saved = 0; saved < saves_in_a_slice && !unsaved_.empty(); ++saved)
    save_settings(*unsaved_.begin()->first);
  if (!unsaved_.empty()) save_.set_in(5ms);
}

void Archivist::add(StatusChange change) {
  notice_jump_of_clock();
  batch_.statuses.push_back(std::move(change));
  write_.set_within(time_to_gather);
}

void Archivist::restate_statuses() {
  const auto now = wall_time();
  for (const auto* display : fleet_.displays()) {
    if (display->status()) batch_.statuses.push_back({display->id(), now, display->status()});
  }
  write_.set_within(time_to_gather);
}

// A status must not pass for having held through the hours that the clock skipped, or that the host slept.
void Archivist::notice_jump_of_clock() {
  const auto [time, wall] = std::exchange(clocks_, {timers_.now(), wall_time()});
  const auto expected = wall + (clocks_.first - time);
  if (std::chrono::abs(clocks_.second - expected) < smallest_jump) return;
  batch_.statuses.push_back({"", expected});
  restate_statuses();
}

void Archivist::write() {
  notice_jump_of_clock();
  const auto now = timers_.now();
  batch_.time = wall_time();
  batch_.running = now - std::exchange(written_at_, now);
  batch_.history = history_;
  if (history_ != Duration{}) batch_.runs = core_.journal().long_runs();
  if (has_recalled_homes_) batch_.homes = core_.units().take_changed_homes();
  if (ledgers_) batch_.ledgers = ledgers_->take_changes();
  store_.write(std::exchange(batch_, {}));
  waiting_since_ = std::min(waiting_since_, now);
  write_.set_in(store_.health().failure.empty() ? between_signs_of_life : Keeper::between_tries);
  report_health();
}

void Archivist::take_news() {
  waiting_since_ = store_.has_unwritten() ? timers_.now() : never;
  const auto before = std::exchange(known_health_, store_.health());
  if (known_health_.damage != before.damage) {
    core_.problems().report(
        {driver::problem::store_failed,
         known_health_.damage + "; a new store begins, without its history and settings. "
                                "Stop the gateway and put a backup in its place, or reload to accept that"},
        "damage");
    write_.set_within(time_to_gather);
  }
  if (!known_health_.failure.empty()) write_.set_within(Keeper::between_tries);
  if (known_health_.openings != before.openings) {
    recall_units();
    restate_statuses();
    for (const auto* display : fleet_.displays()) {
      if (display->status() == driver::Status::on) settings_changed(*display);
    }
  }
  if (ledgers_) ledgers_->take_news();
  report_health();
}

void Archivist::report_health() {
  const bool hangs = store_.has_unwritten() && timers_.now() - waiting_since_ > longest_write;
  auto failure = hangs ? "the store's disk has not finished a write for 30 s" : store_.health().failure;
  if (failure.empty() && ledgers_ && ledgers_->is_stalled()) failure = "the store's disk is very slow";
  if (!failure.empty()) failure += consequences_of_failure();
  if (failure == reported_failure_) return;
  auto& problems = core_.problems();
  if (!failure.empty()) problems.report({driver::problem::store_failed, failure}, failure);
  problems.resolve(driver::problem::store_failed, std::exchange(reported_failure_, std::move(failure)));
}

void Archivist::recall_units() {
  if (!options_.has_folder) return;
  store_.read([](Database& database) { return database.homes(); },
              [this](const Expected<driver::Homes>& homes) {
                if (!homes || known_health_.openings == 0) return;
                core_.units().recall_homes(*homes);
                has_recalled_homes_ = true;
              });
  store_.read(
      [](Database& database) { return database.latest_units(); },
      [this](const Expected<std::vector<StoredUnit>>& units) {
        for (const auto& unit : units.value_or(std::vector<StoredUnit>{})) {
          const auto* display = fleet_.find(unit.id);
          if (!display) continue;
          core_.units().serial_recalled(*display, unit.identity.serial);
          if (!options_.has_broker && !display->has_been_read() && unit.place == display->settings().place())
            fleet_.recall(unit.id, unit.identity);
        }
      });
}

// Only a display that turns out to be off or away needs them.
void Archivist::recall_values() {
  const auto first = unread_.end() - static_cast<std::ptrdiff_t>(std::min(unread_.size(), recalls_in_a_step));
  std::vector<std::string> ids(first, unread_.end());
  unread_.erase(first, unread_.end());
  if (!unread_.empty()) recall_.set_in(10ms);
  const auto look_up = [ids = std::move(ids)](Database& database) {
    std::vector<StoredUnit> latest;
    for (const auto& id : ids) {
      if (auto units = database.units(id); !units.empty()) latest.push_back(std::move(units.front()));
    }
    return latest;
  };
  store_.read(look_up, [this](Expected<std::vector<StoredUnit>> units) {
    for (auto& unit : std::move(units).value_or(std::vector<StoredUnit>{})) {
      const auto* display = fleet_.find(unit.id);
      if (!display || unit.place != display->settings().place() || !display->earlier_values().empty())
        continue;
      const auto& serial = display->identity().serial;
      if (!serial.empty() && serial != unit.identity.serial) continue;
      if (!options_.has_broker && unit.values.find(R"("POW":"OFF")") != std::string::npos)
        fleet_.recall_power(unit.id, driver::EarlierPower::said_off);
      fleet_.recall_values(unit.id, std::move(unit.values));
    }
  });
}

}  // namespace planar::app
