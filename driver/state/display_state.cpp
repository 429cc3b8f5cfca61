#include "driver/state/display_state.hpp"

#include <algorithm>

#include "protocol/profile/catalog.hpp"

namespace planar::driver {

DisplayState::DisplayState(Settings settings, const Environment& environment)
    : settings_(std::move(settings)),
      environment_(environment),
      profile_(settings_.profile ? settings_.profile : protocol::common_profile()),
      identity_{settings_.model, profile_->family},
      slots_(profile_->commands.size()) {}

const protocol::Value* DisplayState::value(const protocol::Command& command) const {
  const auto& slot = slots_.at(command.index);
  return slot.read ? &slot.value : nullptr;
}

bool DisplayState::has_been_read() const {
  const auto* power = &slots_.at(profile_->power().index);
  return has_family() &&
         std::ranges::any_of(slots_, [&](const Slot& slot) { return slot.read && &slot != power; });
}

bool DisplayState::record(const protocol::Command& command, protocol::Value value, Cause cause) {
  auto& slot = slots_.at(command.index);
  const bool first = !std::exchange(slot.read, true);
  const bool differs = slot.value != value;
  if (!first && !differs && cause == Cause::poll) return false;
  slot.value = std::move(value);
  for (auto* observer : environment_.observers) observer->value_changed(*this, command, cause);

  if (slot.value && (command.kind == protocol::Kind::text || command.kind == protocol::Kind::mac)) {
    auto identity = identity_;
    if (command.code == protocol::code::serial) identity.serial = *slot.value;
    if (command.code == protocol::code::firmware) identity.firmware = *slot.value;
    if (command.code == protocol::code::mac) identity.mac = *slot.value;
    if (command.code == protocol::code::model && identity.model.empty()) identity.model = *slot.value;
    set_identity(std::move(identity));
  }
  return !first && differs;
}

bool DisplayState::note_oddity(const protocol::Command& command) {
  return !std::exchange(slots_.at(command.index).odd, true);
}

void DisplayState::set_online(bool online) {
  if (std::exchange(online_, online) == online) return;
  for (auto* observer : environment_.observers) observer->availability_changed(*this);
}

void DisplayState::replace(protocol::ProfilePtr profile, std::string model) {
  auto power = std::move(slots_.at(profile_->power().index));
  profile_ = std::move(profile);
  slots_ = std::vector<Slot>(profile_->commands.size());
  slots_.at(profile_->power().index) = std::move(power);
  set_identity({std::move(model), profile_->family});
}

void DisplayState::fill_in(const Identity& earlier) {
  if (earlier.family != identity_.family || (!identity_.model.empty() && earlier.model != identity_.model))
    return;
  auto identity = identity_;
  for (const auto field : {&Identity::model, &Identity::serial, &Identity::firmware, &Identity::mac}) {
    if ((identity.*field).empty()) identity.*field = earlier.*field;
  }
  set_identity(std::move(identity));
}

void DisplayState::set_identity(Identity identity) {
  if (identity == identity_) return;
  identity_ = std::move(identity);
  for (auto* observer : environment_.observers) observer->identity_changed(*this);
}

}  // namespace planar::driver
