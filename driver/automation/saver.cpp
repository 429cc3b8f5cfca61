#include "driver/automation/saver.hpp"

#include "protocol/support/log.hpp"

namespace planar::driver {
namespace {

// An override must not wait for ever for a setting that the display won't tell.
constexpr int reads_to_give_up = 2;
constexpr Duration pause_after_failed_read = 500ms;

using Power = SavedValues::Power;

}  // namespace

std::string Saver::unit(const std::string& earlier) const {
  if (!takes_settings(channel_)) return {};
  const auto* command = state_.profile().find(protocol::Role::serial_number);
  const auto* serial = command ? state_.value(*command) : nullptr;
  if (serial && !serial->value_or("").empty()) return **serial;
  const bool is_silent = command && !serial;
  if (is_silent && !channel_.unsupported().contains(command->code) && failed_reads_ < reads_to_give_up)
    return {};
  return is_silent && !earlier.empty() ? earlier : "at " + state_.settings().place();
}

void Saver::check_unit() {
  const auto& saved = ledger_->saved;
  if (saved.values.empty()) return;
  const auto present = unit(saved.unit);
  if (present.empty()) return;
  const auto place = state_.settings().place();
  if (saved.unit.empty() ? saved.place == place : saved.unit == present) {
    if (saved.unit == present && saved.place == place) return;
    ledger_.edit().saved.unit = present;
    ledger_.edit().saved.place = place;
    return;
  }
  log::warning("{}: what the override {} saved is of the unit {}, so it is not put back on the unit {}",
               state_.id(), saved.scene, saved.unit.empty() ? "at " + saved.place : saved.unit, present);
  ledger_.edit().saved = {};
}

std::vector<std::string> Saver::save_what_is_known(const Wishes& forced) {
  const bool is_silent = channel_.phase() == Phase::offline;
  if (is_silent) was_last_off_ = state_.was_last_off();
  // No try at waking it is under way. Either one was cut short by a restart and has worked, or none was made.
  if (ledger_->saved.power == Power::assumed_off && (!is_silent || !ledger_->override))
    ledger_.edit().saved.power = ledger_->override ? Power::read : Power::in_doubt;
  if (!is_silent && ledger_->saved.power == Power::in_doubt) {
    auto& saved = ledger_.edit().saved;
    saved.values.erase(std::string(protocol::power_code));
    saved.power = Power::read;
  }
  std::vector<std::string> codes;
  for (const auto& wish : forced) {
    if (ledger_->saved.values.contains(wish.command->code)) continue;
    if (wish.command->is_power() ? !is_silent : takes_settings(channel_)) {
      codes.push_back(wish.command->code);
    } else if (wish.turns_on() || (wish.turns_off() && state_.is_known_off())) {
      save(wish, "OFF");
      if (wish.turns_on()) ledger_.edit().saved.power = Power::assumed_off;
    }
  }
  const bool has_values = !codes.empty() || !ledger_->saved.values.empty();
  if (has_values && takes_settings(channel_) && unit({}).empty())
    codes.push_back(state_.profile().find(protocol::Role::serial_number)->code);
  return codes;
}

void Saver::take_readings(const Step& step, const Result& result, const Wishes& forced) {
  // A unit that has taken the place of the last must not add to what that one had.
  check_unit();
  const bool is_its_own_fault =
      !result.ok() && takes_settings(channel_) && result.errors.front().code != ErrorCode::cancelled;
  failed_reads_ = is_its_own_fault ? failed_reads_ + 1 : 0;
  if (!result.ok()) may_read_at_ = channel_.now() + pause_after_failed_read;
  for (const auto& code : step.codes) {
    const auto* wish = wish_for(code, forced);
    if (!wish || ledger_->saved.values.contains(code)) continue;
    const auto reading = std::ranges::find(result.values, code, &Reading::command);
    if (reading != result.values.end()) {
      save(*wish, reading->value.value_or(""));
    } else if (failed_reads_ >= reads_to_give_up && !wish->command->is_power()) {
      log::warning("{}: {} could not be read, so the release of {} won't put it back", state_.id(), code,
                   wish->origin.by);
      save(*wish, "");
    }
  }
  check_unit();
}

void Saver::note_wake(const Result& result) {
  if (ledger_->saved.power == Power::read ||
      (!result.ok() && result.errors.front().code == ErrorCode::cancelled))
    return;
  // A display that is on answers a power-on too. Only one that was away fails a try and takes a later one.
  const bool was_off = result.ok() && (ledger_->saved.power == Power::assumed_off || was_last_off_);
  if (const auto power = was_off ? Power::read : Power::in_doubt; power != ledger_->saved.power)
    ledger_.edit().saved.power = power;
}

void Saver::save(const Wish& wish, std::string value) {
  auto& saved = ledger_.edit().saved;
  if (saved.values.empty()) saved = {.place = state_.settings().place()};
  saved.scene = wish.origin.by;
  saved.values[wish.command->code] = std::move(value);
}

}  // namespace planar::driver
