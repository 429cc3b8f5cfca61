#include "driver/automation/wishes.hpp"

#include "driver/request/request_plan.hpp"
#include "driver/request/scene_values.hpp"

namespace planar::driver {
namespace {

// With a `group`, the log has one line for all the displays.
Origin origin_by(Source source, const std::string& id) { return {source, id, id}; }

}  // namespace

const Wish* wish_for(std::string_view code, const Wishes& wishes) {
  const auto found =
      std::ranges::find_if(wishes, [&](const Wish& wish) { return wish.command->code == code; });
  return found == wishes.end() ? nullptr : &*found;
}

Brief::Brief(AgendaPtr agenda, const DisplayState& display) : agenda_(std::move(agenda)), display_(display) {
  for (const auto& schedule : agenda_->schedules) {
    if (schedule.covers(display.settings())) schedules_.push_back(&schedule);
  }
}

ScenePtr Brief::overriding(const Ledger& ledger) const {
  return ledger->override ? agenda_->scene(ledger->override->scene) : nullptr;
}

Wishes Brief::forced(const Ledger& ledger, const protocol::Profile& profile) const {
  Wishes wishes;
  if (const auto scene = overriding(ledger)) {
    for (auto& each : forced_by(*scene, profile, display_.settings()).values)
      wishes.push_back({each.command, std::move(each.value), origin_by(Source::override, scene->id)});
  }
  return wishes;
}

Wishes Brief::baseline(const protocol::Profile& profile) const {
  const auto& settings = display_.settings();
  Wishes wishes;
  for (const auto& id : settings.baseline) {
    const auto scene = agenda_->scene(id);
    if (!scene) continue;
    for (auto& each : values_on(profile, *scene, settings)) {
      Wish wish{each.command, std::move(each.value), origin_by(Source::baseline, id)};
      const auto& code = wish.command->code;
      std::erase_if(wishes, [&](const Wish& earlier) { return earlier.command == wish.command; });
      if (!wish.command->is_power() && !is_scheduled(code) && !is_held(wish, nullptr))
        wishes.push_back(std::move(wish));
    }
  }
  return wishes;
}

Wishes Brief::owed(const Ledger& ledger, const protocol::Profile& profile) const {
  Wishes wishes;
  for (const auto& debt : ledger->debts) {
    if (ledger->is_paused && !debt.ignores_pause) continue;
    if (auto wish = wish_of(debt, profile)) wishes.push_back(std::move(*wish));
  }
  return wishes;
}

Wishes Brief::to_restore(const Ledger& ledger) const {
  Wishes wishes;
  if (ledger->override) return wishes;
  for (const auto& [code, value] : ledger->saved.values) {
    auto fitting = value_on(display_.profile(), {code, code, {value}}, display_.settings());
    if (!fitting) continue;
    Wish wish{fitting->command, std::move(fitting->value), origin_by(Source::override, ledger->saved.scene)};
    if (!is_held(wish, nullptr)) wishes.push_back(std::move(wish));
  }
  return wishes;
}

Wishes Brief::merge(const Ledger& ledger, std::initializer_list<Wishes> lists) const {
  const auto scene = overriding(ledger);
  const auto outranking = forced(ledger, display_.profile());
  Wishes wishes;
  for (const auto& list : lists) {
    for (const auto& wish : list) {
      const auto& code = wish.command->code;
      if (!wish_for(code, wishes) && !wish_for(code, outranking) && !is_held(wish, scene))
        wishes.push_back(wish);
    }
  }
  std::ranges::stable_sort(wishes, {}, [&](const Wish& wish) {
    return place_in_writing(display_.profile(), *wish.command, wish.value);
  });
  return wishes;
}

bool Brief::is_void(const Debt& debt) const {
  if (!setting_of(debt)) return true;
  const auto wish = wish_of(debt, display_.profile());
  return wish ? is_held(*wish, nullptr) : display_.is_identified();
}

bool Brief::lacks_value_for(const Debt& debt) const {
  const auto& profile = display_.profile();
  return display_.is_identified() && profile.find(debt.code) && setting_of(debt) && !wish_of(debt, profile);
}

std::optional<Wish> Brief::wish_of(const Debt& debt, const protocol::Profile& profile) const {
  const auto* setting = setting_of(debt);
  auto fitting = setting ? value_on(profile, *setting, display_.settings()) : std::nullopt;
  if (!fitting) return std::nullopt;
  return Wish{fitting->command, std::move(fitting->value), origin_by(Source::schedule, debt.schedule)};
}

const Scene::Setting* Brief::setting_of(const Debt& debt) const {
  const auto schedule = std::ranges::find(schedules_, debt.schedule, &Schedule::id);
  if (schedule == schedules_.end()) return nullptr;
  for (const auto& time : (*schedule)->times) {
    if (time.scene->id != debt.scene) continue;
    const auto found = std::ranges::find(time.scene->settings, debt.code, &Scene::Setting::code);
    return found == time.scene->settings.end() ? nullptr : &*found;
  }
  return nullptr;
}

bool Brief::is_scheduled(std::string_view code) const {
  return std::ranges::any_of(schedules_, [&](const Schedule* schedule) { return schedule->sets(code); });
}

bool Brief::is_held(const Wish& wish, const ScenePtr& overriding) const {
  const auto& hold = display_.settings().hold;
  if (std::ranges::count(hold, wish.command->code, &Pairs::value_type::first) > 0) return true;
  if (!overriding && hold.empty()) return false;
  const Request request{.verb = Request::Verb::set_one,
                        .entries = {{wish.command->code, wish.value}},
                        .overriding = overriding};
  const auto plan = plan_request(request, display_.profile(), display_.settings());
  return !plan && plan.error().front().code == ErrorCode::held;
}

}  // namespace planar::driver
