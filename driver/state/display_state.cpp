#include "driver/state/display_state.hpp"

#include <algorithm>
#include <unordered_map>

#include "protocol/profile/catalog.hpp"

namespace planar::driver {

DisplayState::DisplayState(Settings settings, const Observers& observers)
    : settings_(std::move(settings)),
      observers_(observers),
      profile_(settings_.profile ? settings_.profile : protocol::common_profile()),
      identity_{settings_.model, profile_->family},
      slots_(profile_->commands.size()) {
  if (settings_.profile) identity_.confirmed = true;
  for (const auto& [code, value] : settings_.hold) watch(code);
}

void DisplayState::relabel(Settings settings) {
  settings_.take_labels_of(std::move(settings));
  for (auto* observer : observers_) observer->labels_changed(*this);
}

bool DisplayState::follow_too(std::vector<std::string> codes) {
  if (followed_.is_all()) return false;
  also_followed_ = std::move(codes);
  const auto before = std::exchange(followed_, {*profile_, settings_, also_followed_});
  if (before == followed_) return false;
  for (auto* observer : observers_) observer->followed_changed(*this, before);
  return true;
}

const protocol::Value* DisplayState::value(const protocol::Command& command) const {
  const auto& slot = slots_.at(command.index);
  return slot ? &slot->value : nullptr;
}

bool DisplayState::has_been_read() const {
  const auto* power = &slots_.at(profile_->power().index);
  return has_family() &&
         std::ranges::any_of(slots_, [&](const Slot& slot) { return slot && &slot != power; });
}

void DisplayState::recall_power(EarlierPower earlier) {
  if (earlier == EarlierPower::offline) {
    wake_failed_ = wake_failed_ || online_ != true;
  } else if (!value(profile_->power())) {
    const bool wake_failed = wake_failed_;
    if (earlier == EarlierPower::said_off) record(profile_->power(), "OFF", Report::if_changed);
    was_last_off_ = true;
    wake_failed_ = wake_failed;
  }
}

void DisplayState::forget_power(bool was_told_on) {
  wake_failed_ = was_told_on;
  was_last_off_ = was_last_off_ || !was_told_on;
  record(profile_->power(), std::nullopt, Report::if_changed);
}

void DisplayState::set_confirmed(bool confirmed) {
  if (std::exchange(identity_.confirmed, confirmed) == confirmed) return;
  for (auto* observer : observers_) observer->identity_changed(*this);
}

// A fleet's settings have a few hundred values between them, so displays share one copy of each. Only values
// of one byte are shared, which bounds their number.
DisplayState::Slot DisplayState::hold(const protocol::Command& command, protocol::Value value) {
  if (command.kind >= protocol::Kind::pair) return Slot{new Held(std::move(value))};
  thread_local std::unordered_map<protocol::Value, Slot> copies;
  auto& copy = copies[value];
  if (!copy) copy = Slot{new Held(std::move(value))};
  return copy;
}

bool DisplayState::record(const protocol::Command& command, protocol::Value value, Report report,
                          const Origin& origin) {
  auto& slot = slots_.at(command.index);
  const bool first = !slot;
  if (command.is_power() && value) {
    was_last_off_ = *value == "OFF";
    wake_failed_ = false;
  }
  const bool differs = first || slot->value != value;
  if (!differs && report == Report::if_changed) return false;
  const auto before = slot;
  if (differs) {
    slot = hold(command, std::move(value));
    ++revision_;
  }
  for (auto* observer : observers_) observer->value_changed(*this, command, report);
  if (!first && differs) {
    // The None of a power that was forgotten is the gateway's doubt, and nothing that happened.
    const auto known = command.is_power() && !before->value ? std::exchange(forgotten_power_, {}) : before;
    if (command.is_power() && !slot->value) {
      forgotten_power_ = known;
    } else if (known) {
      tell_of_change(command, known->value, origin);
    }
  }

  if (const auto& text = slot->value;
      text && (command.kind == protocol::Kind::text || command.kind == protocol::Kind::mac)) {
    auto identity = identity_;
    if (command.role == protocol::Role::serial_number) identity.serial = *text;
    if (command.role == protocol::Role::firmware) identity.firmware = *text;
    if (command.role == protocol::Role::mac_address) identity.mac = *text;
    if (command.role == protocol::Role::model_name && identity.model.empty()) identity.model = *text;
    set_identity(std::move(identity));
  }
  return !first && differs;
}

// A part's change is told as that of its composite.
void DisplayState::tell_of_change(const protocol::Command& command, const protocol::Value& before,
                                  const Origin& origin) const {
  const auto& now = *value(command);
  const bool is_ticking = command.kind == protocol::Kind::clock_drift ||
                          (command.kind == protocol::Kind::clock && origin.source == Source::display);
  // What is not followed is read too rarely to tell when it changed.
  const bool is_old_news = origin.source == Source::display && !followed_.has(command);
  if (now == before || is_ticking || is_old_news || (command.is_part && command.read_with != command.index))
    return;
  tell({Event::Kind::change, id(), origin, command.code, before, now, protocol::is_whole_number(command)});
}

void DisplayState::watch(const std::string& code) {
  if (std::ranges::count(readings_, code, &Watched::code) == 0) readings_.push_back({code});
}

std::optional<WallTime> DisplayState::read_at(const std::string& code) const {
  const auto found = std::ranges::find(readings_, code, &Watched::code);
  return found == readings_.end() ? std::nullopt : found->read_at;
}

void DisplayState::note_reading(const std::string& code, const WallClock& wall_time) {
  if (const auto found = std::ranges::find(readings_, code, &Watched::code); found != readings_.end())
    found->read_at = wall_time();
}

void DisplayState::set_programme(std::optional<Programme> programme) {
  if (programme_ ? programme == *programme_ : !programme) return;
  programme_ = programme ? std::make_unique<Programme>(std::move(*programme)) : nullptr;
  for (auto* observer : observers_) observer->programme_changed(*this);
}

void DisplayState::recall_values(std::string json) {
  earlier_values_ = std::move(json);
  for (auto* observer : observers_) observer->earlier_values_recalled(*this);
}

void DisplayState::set_unit(Unit unit, std::optional<std::string> answering_serial) {
  if (unit == unit_ && (!answering_serial || answering_serial == answering_serial_)) return;
  unit_ = unit;
  if (answering_serial) answering_serial_ = std::move(*answering_serial);
  for (auto* observer : observers_) observer->unit_changed(*this);
}

void DisplayState::report_for_request(const protocol::Command& command) const {
  for (auto* observer : observers_) observer->value_changed(*this, command, Report::for_request);
}

bool DisplayState::note_value_outside_table(const protocol::Command& command) {
  if (std::ranges::count(outside_table_, command.index) > 0) return false;
  outside_table_.push_back(command.index);
  return true;
}

void DisplayState::note_unmet(Unmet setting) {
  auto known = std::ranges::find(unmet_, setting.code, &Unmet::code);
  if (known == unmet_.end()) known = unmet_.emplace(known);
  if (*known == setting) return;
  *known = std::move(setting);
  for (auto* observer : observers_) observer->unmet_changed(*this, known->code);
}

void DisplayState::note_met(const std::string& code) {
  if (std::erase_if(unmet_, [&](const Unmet& setting) { return setting.code == code; }) == 0) return;
  for (auto* observer : observers_) observer->unmet_changed(*this, code);
}

void DisplayState::set_link_failure(const std::string& cause) {
  if (link_failure_ == cause) return;
  link_failure_ = cause;
  for (auto* observer : observers_) observer->link_failure_changed(*this);
}

void DisplayState::set_awaits_identity(bool awaits) {
  if (!std::exchange(awaits_identity_, awaits) || awaits) return;
  for (auto* observer : observers_) observer->identity_read(*this);
}

void DisplayState::set_online(bool online) {
  if (std::exchange(online_, online) == online) return;
  for (auto* observer : observers_) observer->availability_changed(*this);
}

void DisplayState::set_status(Status status, const std::optional<Origin>& origin) {
  const auto before = std::exchange(status_, status);
  if (before == status) return;
  for (auto* observer : observers_) observer->status_changed(*this);
  if (before && origin)
    tell({Event::Kind::status, id(), *origin, "", std::string(name_of(*before)),
          std::string(name_of(status))});
}

void DisplayState::replace(protocol::ProfilePtr profile, std::string model) {
  for (auto* observer : observers_) observer->forgetting(*this);
  // The first family to be recalled or found is no sign of another display.
  if (has_family()) forget_earlier_values();
  auto power = std::move(slots_.at(profile_->power().index));
  profile_ = std::move(profile);
  followed_ = {*profile_, settings_, also_followed_};
  slots_ = std::vector<Slot>(profile_->commands.size());
  slots_.at(profile_->power().index) = std::move(power);
  ++revision_;
  outside_table_.clear();
  clock_is_wrong_ = false;
  set_identity({.model = std::move(model),
                .family = profile_->family,
                .confirmed = settings_.profile ? std::optional{true} : std::nullopt});
}

void DisplayState::fill_in(const Identity& earlier) {
  for (auto* observer : observers_) observer->serial_recalled(*this, earlier.serial);
  if (earlier.family != identity_.family || (!identity_.model.empty() && earlier.model != identity_.model))
    return;
  auto identity = identity_;
  for (const auto field : {&Identity::model, &Identity::serial, &Identity::firmware, &Identity::mac}) {
    if ((identity.*field).empty()) identity.*field = earlier.*field;
  }
  if (!identity.confirmed) identity.confirmed = earlier.confirmed;
  set_identity(std::move(identity));
}

void DisplayState::tell(const Event& event) const {
  for (auto* observer : observers_) observer->happened(*this, event);
}

void DisplayState::set_identity(Identity identity) {
  if (identity == identity_) return;
  identity_ = std::move(identity);
  for (auto* observer : observers_) observer->identity_changed(*this);
}

bool is_of_the_clock(const protocol::Command& command, const protocol::Profile& profile) {
  const auto kind = profile.commands[command.read_with].kind;
  return kind == protocol::Kind::clock || kind == protocol::Kind::clock_drift;
}

std::string describe_wrong_unit(const DisplayState& display) {
  const auto& found = display.answering_serial();
  return fmt::format("the unit at {} {}, and {} is expected", display.settings().place(),
                     found.empty() ? "gives no serial number" : "is " + found,
                     display.settings().expected_serial);
}

}  // namespace planar::driver
