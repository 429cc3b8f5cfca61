// The one rule of what a display should show. An override outranks a hold, and a hold the rest. Of the rest,
// what a schedule owes goes before a baseline, and both before what an override puts back.
#pragma once

#include "driver/automation/ledger.hpp"
#include "driver/state/display_state.hpp"

namespace planar::driver {

struct Wish {
  const protocol::Command* command = nullptr;
  std::string value{};
  Origin origin{};

  bool turns_on() const { return command && command->is_power() && value == "ON"; }
  bool turns_off() const { return command && command->is_power() && value == "OFF"; }
  bool operator==(const Wish&) const = default;
};

using Wishes = std::vector<Wish>;

// Null where there is none for the command.
const Wish* wish_for(std::string_view code, const Wishes& wishes);

// What one display has of an agenda. These work with the profile that it has just now, and give wishes in the
// order of writing.
class Brief {
 public:
  Brief(AgendaPtr agenda, const DisplayState& display);

  const Agenda& agenda() const { return *agenda_; }
  const std::vector<const Schedule*>& schedules() const { return schedules_; }
  // Null where there is no override.
  ScenePtr overriding(const Ledger& ledger) const;

  // What is kept for as long as the override lasts.
  Wishes forced(const Ledger& ledger, const protocol::Profile& profile) const;
  // Without power, what is held, and what its schedules set.
  Wishes baseline(const protocol::Profile& profile) const;
  // What its schedules owe and may write, even where the override is in the way.
  Wishes owed(const Ledger& ledger, const protocol::Profile& profile) const;
  // What a release has yet to put back.
  Wishes to_restore(const Ledger& ledger) const;
  // Each list yields to those before it, and all to the override.
  Wishes merge(const Ledger& ledger, std::initializer_list<Wishes> lists) const;

  // Whether it can no longer be written: its schedule or scene has left, it is held, or the model lacks it.
  bool is_void(const Debt& debt) const;
  // Whether the model has the setting, and none of the scene's values for it.
  bool lacks_value_for(const Debt& debt) const;
  std::optional<Wish> wish_of(const Debt& debt, const protocol::Profile& profile) const;

 private:
  const Scene::Setting* setting_of(const Debt& debt) const;
  bool is_scheduled(std::string_view code) const;
  bool is_held(const Wish& wish, const ScenePtr& overriding) const;

  AgendaPtr agenda_;
  const DisplayState& display_;
  std::vector<const Schedule*> schedules_;
};

}  // namespace planar::driver
