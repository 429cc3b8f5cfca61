#include "driver/automation/directives.hpp"

#include "protocol/support/duration_text.hpp"
#include "protocol/support/text.hpp"

namespace planar::driver {
namespace {

constexpr Duration longest_override = std::chrono::days{366};

bool is_directive(const Entry& entry, const protocol::Profile& profile) {
  const auto& word = entry.command;
  return (word == scene_command || word == override_command || word == schedule_command) &&
         !profile.find_by_code_or_name(word);
}

bool means_release(std::string_view word) {
  const auto upper = text::upper(word);
  return upper == "RELEASE" || upper == no_override;
}

Expected<ScenePtr> scene_named(std::string_view id, const Agenda& agenda) {
  for (const auto& scene : agenda.scenes) {
    if (text::lower(scene->id) == text::lower(id)) return scene;
  }
  constexpr std::size_t most_listed = 12;
  const auto ids = agenda.scene_ids();
  return planar::fail(
      "{} is not a scene; {}", text::quoted(id),
      ids.size() > most_listed ? "the nearest is " + text::nearest(id, ids) : "allowed: " + text::join(ids));
}

Expected<Directives::Switch> parse_schedule_switch(std::string_view value) {
  const auto word = text::upper(text::unquote(value));
  if (word == "ON" || word == "TRUE" || word == "1") return Directives::Switch::on;
  if (word == "OFF" || word == "FALSE" || word == "0") return Directives::Switch::off;
  if (word == "NOW") return Directives::Switch::now;
  return planar::fail("{} is not a value of SCHEDULE; allowed: ON, OFF, NOW", text::quoted(value));
}

Outcome<void> take_directive(Directives& directives, const Entry& entry, const Request& request,
                             const Brief& brief) {
  const auto& [command, value] = entry;
  const auto as_invalid = [](std::string message) {
    return Error{ErrorCode::invalid_value, std::move(message)};
  };
  if (command == schedule_command && brief.schedules().empty()) {
    // A group's switch must work for those members that have a schedule.
    if (!request.group_position) return fail(ErrorCode::unknown_command, "this display is in no schedule");
    directives.skipped.push_back(command);
    return {};
  }
  if (request.verb == Request::Verb::get) {
    if (command == scene_command)
      return fail(ErrorCode::write_only, "SCENE can be set, but has no state to read");
    directives.to_read.push_back(command);
    return {};
  }
  if (command == scene_command) {
    return scene_named(text::unquote(value), brief.agenda())
        .map([&](ScenePtr scene) { directives.scene = std::move(scene); })
        .map_error(as_invalid);
  }
  if (command == override_command) {
    return parse_override(value, brief.agenda())
        .map([&](OverrideOrder order) { directives.override = std::move(order); })
        .map_error(as_invalid);
  }
  return parse_schedule_switch(value)
      .map([&](Directives::Switch to) { directives.schedule = to; })
      .map_error(as_invalid);
}

}  // namespace

Expected<OverrideOrder> parse_override(std::string_view value, const Agenda& agenda) {
  value = text::trim(text::unquote(value));
  const auto id = value.substr(0, value.find_first_of(" \t"));
  const auto rest = text::trim(value.substr(id.size()));
  if (means_release(id)) {
    if (!rest.empty()) return planar::fail("{} takes no duration", text::upper(id));
    return OverrideOrder{};
  }
  auto scene = scene_named(id, agenda);
  if (!scene) return planar::fail("{}. RELEASE ends an override", scene.error());
  if (rest.empty()) return OverrideOrder{std::move(*scene)};
  const auto duration = parse_duration(rest);
  if (!duration) return planar::fail("{} is not a duration such as 90m or 2h", text::quoted(rest));
  if (*duration < 1s || *duration > longest_override)
    return planar::fail("an override lasts from 1s to {}, or with no duration until it is released",
                        duration_text(longest_override));
  return OverrideOrder{std::move(*scene), *duration};
}

bool is_reserved_scene_id(std::string_view id) { return means_release(id) || text::upper(id) == "NONE"; }

bool has_directives(const Request& request, const protocol::Profile& profile) {
  return std::ranges::any_of(request.entries,
                             [&](const Entry& entry) { return is_directive(entry, profile); });
}

Expected<Directives, std::vector<Error>> parse_directives(const Request& request,
                                                          const protocol::Profile& profile,
                                                          const Docket* docket, bool trusts_clock) {
  Directives directives;
  std::vector<Error> errors;
  for (const auto& entry : request.entries) {
    if (!is_directive(entry, profile)) {
      directives.others.push_back(entry);
    } else if (!docket || docket->brief().agenda().scenes.empty()) {
      errors.push_back(
          {ErrorCode::unknown_command,
           fmt::format("{} needs a running gateway whose configuration has `scenes`", entry.command),
           entry.command});
    } else if (const auto taken = take_directive(directives, entry, request, docket->brief()); !taken) {
      errors.push_back({taken.error().code, taken.error().message, entry.command});
    }
  }
  if (directives.schedule == Directives::Switch::now && !trusts_clock) {
    errors.push_back({ErrorCode::invalid_value, "this host's time is in doubt, so no schedule runs",
                      std::string(schedule_command)});
  }
  if (!errors.empty()) return tl::unexpected(std::move(errors));
  return directives;
}

}  // namespace planar::driver
