#include "mqtt/ownership/trimmer.hpp"

#include "mqtt/ownership/sweeper.hpp"
#include "protocol/profile/numbers.hpp"

namespace planar::mqtt {

Retained Trimmer::retained_with(const driver::DisplayState& display, const driver::Followed& followed) const {
  return Retained::of(display.profile(), followed, hub_.settings().numeric);
}

Retained Trimmer::may_be_on_broker(const driver::DisplayState& display) const {
  auto retained = retained_with(display, display.followed());
  if (const auto found = entries_.find(display.id()); found != entries_.end())
    retained.add(found->second.before);
  return retained;
}

// One that has left for good is the Sweeper's.
void Trimmer::fleet_changed() {
  std::erase_if(entries_, [&](const auto& entry) { return !fleet_.find(entry.first); });
}

// A reload removes a display whose settings changed, and adds it again.
void Trimmer::display_removed(const driver::DisplayState& display) {
  if (display.has_family()) note(display.id(), retained_with(display, display.followed()));
}

void Trimmer::identity_changed(const driver::DisplayState& display) {
  const auto found = entries_.find(display.id());
  if (found != entries_.end() && found->second.stage == Stage::awaiting_family && display.has_family())
    note(display.id(), found->second.before);
}

void Trimmer::followed_changed(const driver::DisplayState& display, const driver::Followed& before) {
  retained_before(display, retained_with(display, before));
}

void Trimmer::retained_before(const driver::DisplayState& display, const Retained& before) {
  const auto now = retained_with(display, display.followed());
  auto both = now;
  both.add(before);
  if (both != now) note(display.id(), before);
}

void Trimmer::note(const std::string& id, const Retained& before) {
  auto& entry = entries_.try_emplace(id, before).first->second;
  entry.before.add(before);
  entry.stage = Stage::due;
  grace_.set_within(Sweeper::grace);
}

void Trimmer::clear_those_due() {
  std::erase_if(entries_, [&](const auto& entry) {
    const auto& display = *fleet_.find(entry.first);
    return may_be_on_broker(display) == retained_with(display, display.followed());
  });
  for (auto& [id, entry] : entries_) {
    if (entry.stage != Stage::due) continue;
    entry.stage = Stage::clearing;
    clear(*fleet_.find(id), entry.before);
  }
}

void Trimmer::clear(const driver::DisplayState& display, const Retained& before) {
  const auto& id = display.id();
  const auto is_wanted = [this, id, profile = display.shared_profile(), followed = display.followed()] {
    const auto* present = fleet_.find(id);
    return present && present->shared_profile() == profile && present->followed() == followed &&
           !peers_.may_claim(id) && !twins_.may_have_twin();
  };
  hub_.registry().clear({id, [this, id, before] { return surplus(*fleet_.find(id), before); }, is_wanted,
                         [this, id](bool is_whole) { finish(id, is_whole); }});
}

void Trimmer::finish(const std::string& id, bool is_whole) {
  const auto found = entries_.find(id);
  if (found == entries_.end() || found->second.stage != Stage::clearing) return;
  auto& [before, stage] = found->second;
  const auto& display = *fleet_.find(id);
  if (!is_whole) {
    note(id, before);
  } else if (!display.has_family()) {
    stage = Stage::awaiting_family;
  } else {
    const auto listed = may_be_on_broker(display);
    entries_.erase(found);
    if (listed != may_be_on_broker(display)) hub_.registry().resend_topic(topics_.info(id));
  }
}

std::vector<std::string> Trimmer::surplus(const driver::DisplayState& display, const Retained& before) const {
  const bool loses_numbers = before.has_numbers && !hub_.settings().numeric;
  std::vector<std::string> topics;
  for (const auto& command : display.profile().commands) {
    if (!command.readable || !before.has_state(command.code)) continue;
    const bool stays = display.followed().has(command);
    if (!stays) topics.push_back(topics_.state(display.id(), command.code));
    if (before.has_numbers && has_numbers(command) && (loses_numbers || !stays))
      topics.push_back(topics_.numeric(display.id(), command.code));
  }
  if (loses_numbers) topics.push_back(topics_.numeric_status(display.id()));
  return topics;
}

}  // namespace planar::mqtt
