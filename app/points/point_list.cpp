#include "app/points/point_list.hpp"

#include <ranges>

#include "driver/state/followed.hpp"
#include "driver/state/group_state.hpp"
#include "protocol/profile/catalog.hpp"
#include "protocol/profile/numbers.hpp"

namespace planar::app {
namespace {

using protocol::Command;
using protocol::Json;
using protocol::Kind;
using protocol::Profile;
using ProfileSet = std::set<protocol::ProfilePtr>;

void keep_what_is_shared(Command& command, const Command* other) {
  if (!other || other->kind != command.kind || other->low != command.low || other->high != command.high) {
    command.readable = command.writable = false;
    return;
  }
  command.readable = command.readable && other->readable;
  command.writable = command.writable && other->writable;
  command.guarded = command.guarded || other->guarded;
  std::erase_if(command.options, [&](const protocol::Option& option) {
    const auto same = std::ranges::find(other->options, option.label, &protocol::Option::label);
    return same == other->options.end() ||
           (command.kind == Kind::choice && number_of(*other, *same) != number_of(command, option));
  });
}

// A command on which they disagree is left with no access.
Profile shared_by(const ProfileSet& profiles) {
  auto shared = **std::ranges::min_element(profiles, {}, [](const auto& each) { return each->family; });
  for (const auto& profile : profiles) {
    for (auto& command : shared.commands) keep_what_is_shared(command, profile->find(command.code));
  }
  return shared;
}

std::string_view type_of(const Command& command) {
  if (command.is_switch()) return "switch";
  switch (command.kind) {
    case Kind::choice:
    case Kind::key:
    case Kind::action: return name_of(command.kind);
    case Kind::number:
    case Kind::days:
    case Kind::delay:
    case Kind::clock_drift: return "number";
    default: return "text";
  }
}

// Makes the points of one display or group.
class PointMaker {
 public:
  PointMaker(const Config& config, std::string id, std::string name, const std::function<void(Json)>& take)
      : config_(config), id_(std::move(id)), name_(std::move(name)), take_(take) {}

  void add_command(const Command& command, bool is_writable) const {
    auto point = blank(command.code, command.name, type_of(command));
    if (command.readable) point["read"] = topics_.state(id_, command.code);
    if (command.readable && config_.numeric && has_numbers(command))
      point["read_number"] = topics_.numeric(id_, command.code);
    if (is_writable) point["write"] = topics_.set(id_, command.code);
    if (!command.unit.empty()) point["unit"] = command.unit;
    if (command.kind == Kind::number || command.kind == Kind::days) {
      point["min"] = command.low;
      point["max"] = command.high;
    }
    for (const auto& option : command.options) point["values"][option.label] = nullptr;
    for (const auto& [label, number] : numbered_values(command)) point["values"][label] = Json::parse(number);
    if (command.kind == Kind::action) point["values"]["PRESS"] = 1;
    if (point["values"].is_null() && command.kind != Kind::number) point["form"] = allowed_values(command);
    take_(std::move(point));
  }

  // A group has only the number.
  void add_status(bool has_word) const {
    if (!has_word && !config_.numeric) return;
    auto point = blank("status", "Status", "choice");
    if (has_word) point["read"] = topics_.status(id_);
    if (config_.numeric) point["read_number"] = topics_.numeric_status(id_);
    for (const auto status : driver::all_statuses | std::views::reverse)
      point["values"][std::string(name_of(status))] = number_of(status);
    take_(std::move(point));
  }

  void add_availability(const std::string& topic) const {
    auto point = blank("availability", "Availability", "choice");
    point["read"] = topic;
    point["values"] = {{mqtt::offline, nullptr}, {mqtt::online, nullptr}};
    take_(std::move(point));
  }

  void add_directives(const Profile& profile, bool is_scheduled) const {
    auto scenes = config_.agenda->scene_ids();
    if (scenes.empty()) return;
    const auto add = [&](std::string_view code, std::string_view name,
                         const std::vector<std::string>& words) {
      if (profile.find_by_code_or_name(code)) return;
      auto point = blank(code, name, code == driver::scene_command ? "key" : "choice");
      if (code != driver::scene_command) point["read"] = topics_.state(id_, code);
      point["write"] = topics_.set(id_, code);
      for (const auto& word : words) point["values"][word] = nullptr;
      take_(std::move(point));
    };
    add(driver::scene_command, "Scene", scenes);
    scenes.emplace(scenes.begin(), driver::no_override);
    add(driver::override_command, "Override", scenes);
    if (is_scheduled) add(driver::schedule_command, "Schedule", {"OFF", "ON", "NOW"});
  }

 private:
  Json blank(std::string_view code, std::string_view name, std::string_view type) const {
    Json point{{"id", id_}, {"display", name_}, {"point", code}, {"name", name}, {"type", type}};
    for (const auto column : point_columns) point.emplace(column, nullptr);
    return point;
  }

  const Config& config_;
  const mqtt::Topics& topics_ = config_.topics;
  std::string id_;
  std::string name_;
  const std::function<void(Json)>& take_;
};

class PointLister {
 public:
  PointLister(const Config& config, const KnownProfile& known_profile, const std::function<void(Json)>& take)
      : config_(config), known_profile_(known_profile), take_(take) {}

  void add_display(const driver::Settings& display) {
    const auto& profile = profile_for(candidates_of(display));
    const driver::Followed followed(profile, display, config_.agenda->baseline_codes(display));
    const auto& added = display.states.added;
    const PointMaker maker(config_, display.id, display.name, take_);
    maker.add_status(/*has_word=*/true);
    for (const auto& command : profile.commands) {
      const auto names_it = [&](const auto& word) { return profile.find_by_code_or_name(word) == &command; };
      const bool is_held =
          std::ranges::count(display.hold, command.code, &driver::Pairs::value_type::first) > 0;
      const bool is_writable = command.writable && !is_held && (display.allow_guarded || !command.guarded);
      // A command that has no state can't be followed, and goes by the same choice.
      const bool is_chosen =
          followed.has(command) || is_everyday(command) || std::ranges::any_of(added, names_it);
      if (is_chosen && (command.readable || is_writable)) maker.add_command(command, is_writable);
    }
    maker.add_directives(profile, is_scheduled(display));
  }

  void add_group(const driver::GroupSettings& group) {
    std::vector<const driver::Settings*> members;
    ProfileSet candidates;
    for (const auto& display : config_.displays) {
      if (std::ranges::count(display.groups, group.id) == 0) continue;
      members.push_back(&display);
      candidates.merge(candidates_of(display));
    }
    if (members.empty()) return;
    const auto& profile = profile_for(candidates);
    const PointMaker maker(config_, group.id, group.name, take_);
    maker.add_status(/*has_word=*/false);
    maker.add_availability(config_.topics.availability(group.id));
    maker.add_command(profile.power(), /*is_writable=*/true);
    for (const auto& setting : shared_settings(*members.front())) {
      const auto* command = setting.in(profile);
      if (command && command->readable) maker.add_command(*command, command->writable && !command->guarded);
    }
    maker.add_directives(profile,
                         std::ranges::any_of(members, [&](const auto* each) { return is_scheduled(*each); }));
  }

 private:
  ProfileSet candidates_of(const driver::Settings& display) const {
    if (auto profile = display.profile ? display.profile : known_profile_(display))
      return {std::move(profile)};
    ProfileSet all;
    for (const auto& model : protocol::models()) all.insert(model.profile);
    return all;
  }

  const Profile& profile_for(const ProfileSet& candidates) {
    const auto found = shared_.find(candidates);
    return found != shared_.end() ? found->second
                                  : shared_.emplace(candidates, shared_by(candidates)).first->second;
  }

  bool is_scheduled(const driver::Settings& display) const {
    return std::ranges::any_of(config_.agenda->schedules,
                               [&](const auto& each) { return each.covers(display); });
  }

  const Config& config_;
  const KnownProfile& known_profile_;
  const std::function<void(Json)>& take_;
  std::map<ProfileSet, Profile> shared_;
};

}  // namespace

void each_point(const Config& config, const KnownProfile& known_profile,
                const std::function<void(Json)>& take) {
  PointMaker(config, std::string(mqtt::gateway_level), config.topics.gateway, take)
      .add_availability(config.topics.gateway_availability());
  PointLister lister(config, known_profile, take);
  for (const auto& display : config.displays) lister.add_display(display);
  for (const auto& group : config.groups) lister.add_group(group);
}

}  // namespace planar::app
