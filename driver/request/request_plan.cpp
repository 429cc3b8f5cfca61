#include "driver/request/request_plan.hpp"

#include <algorithm>

#include "driver/request/scene_values.hpp"
#include "protocol/profile/catalog.hpp"
#include "protocol/support/text.hpp"

namespace planar::driver {
namespace {

using protocol::Bytes;
using protocol::Command;
using protocol::Intent;
using protocol::Profile;

// A request may have hundreds of entries and go to thousands of displays, so its result must stay small and
// cheap.
constexpr std::size_t most_errors = 12;

std::string no_such_command_in_any_family(const std::string& given,
                                          const std::vector<const Profile*>& profiles) {
  for (const auto* profile : profiles) {
    if (!profile->find_by_code_or_name(given)) continue;
    return fmt::format(
        "the display's model is not known yet, and no model takes all of this request: {} is for an {}",
        text::quoted(given), profile->family);
  }
  return no_such_command(given, "any model", profiles);
}

// A user's profile may give a part a narrower range than its composite has, so each part is checked too.
Outcome<void> check_parts(const Command& command, const Intent& intent, const Profile& profile) {
  const auto* bytes = std::get_if<Bytes>(&intent);
  if (!bytes) return {};
  for (const auto& [index, byte] : plan_parts(command, *bytes)) {
    const auto& part = profile.commands[index];
    if (!protocol::decode_value(part, Bytes{byte}))
      return fail(ErrorCode::invalid_value, "that needs {} at {}; allowed: {}", part.code, byte,
                  allowed_values(part));
  }
  return {};
}

// Whether writing `command` would go against the held setting. A write to one of the setting's parts, or to a
// composite that shares a part with it, can do so too.
bool conflicts(const Command& held, const Bytes& held_bytes, const Command& command, const Intent& intent) {
  const auto* bytes = std::get_if<Bytes>(&intent);
  if (&held == &command) return !bytes || *bytes != held_bytes;
  if (held.kind == protocol::Kind::day_timer) {
    const auto opposite = held.parts[held_bytes[0] == 0 ? 0 : 1];
    return command.index == opposite && bytes && (bytes->front() >> held.bit & 1) != 0;
  }
  for (const auto& [held_index, held_byte] : plan_parts(held, held_bytes)) {
    if (!bytes && held_index == command.index) return true;
    if (!bytes) continue;
    for (const auto& [index, byte] : plan_parts(command, *bytes)) {
      if (index == held_index && byte != held_byte) return true;
    }
  }
  return false;
}

bool outranks(const std::vector<SceneValue>& forced, const Command& held, const Bytes& held_bytes) {
  return std::ranges::any_of(forced, [&](const SceneValue& each) {
    return each.command == &held || conflicts(held, held_bytes, *each.command, each.bytes);
  });
}

// Calls `visit` with each held command that the model has, its bytes, and its value as it was written.
void for_each_hold(const Profile& profile, const Settings& settings, const auto& visit) {
  for (const auto& [code, value] : settings.hold) {
    const auto* held = profile.find(code);
    const auto intent = held ? parse_setting(*held, value, settings) : tl::unexpected(std::string{});
    if (const auto* bytes = intent ? std::get_if<Bytes>(&*intent) : nullptr) visit(*held, *bytes, value);
  }
}

Error held_by_configuration(const Command& held, const std::string& value, const Command& refused) {
  return {ErrorCode::held, fmt::format("the configuration holds {} at {}", held.code, value), refused.code};
}

Outcome<void> check_holds(const Command& command, const Intent& intent, const ScenePtr& overriding,
                          const Profile& profile, const Settings& settings) {
  const auto forced =
      overriding ? forced_by(*overriding, profile, settings).values : std::vector<SceneValue>{};
  for (const auto& [held, value, bytes] : forced) {
    if (conflicts(*held, bytes, command, intent))
      return fail(ErrorCode::held, "the override {} holds {} at {} until it is released", overriding->id,
                  held->code, value);
  }
  Outcome<void> outcome;
  for_each_hold(profile, settings, [&](const Command& held, const Bytes& bytes, const std::string& value) {
    if (outcome && conflicts(held, bytes, command, intent) && !outranks(forced, held, bytes))
      outcome = tl::unexpected(held_by_configuration(held, value, command));
  });
  return outcome;
}

Outcome<void> place_in_wall(Bytes& layout, const std::optional<GroupPosition>& group_position) {
  if (!group_position)
    return fail(ErrorCode::invalid_request, "a wall is laid out through a group, not one display");
  if (layout.back() == 0) return {};
  if (group_position->shared_with_another_gateway) {
    return fail(ErrorCode::invalid_request,
                "this group spans gateways, and a wall's displays must all be on one");
  }
  const std::size_t columns = layout[0] >> 4U;
  const std::size_t rows = layout[0] & 0x0FU;
  if (columns * rows != group_position->group_size) {
    return fail(ErrorCode::invalid_value, "{}x{} takes {} displays, and the group has {}", columns, rows,
                columns * rows, group_position->group_size);
  }
  layout[1] = protocol::pair_byte(static_cast<int>(group_position->index % columns + 1),
                                  static_cast<int>(group_position->index / columns + 1));
  return {};
}

Outcome<PlannedEntry> plan_entry(const Entry& entry, const Request& request, const Profile& profile,
                                 const Settings& settings) {
  const auto* command = profile.find_by_code_or_name(entry.command);
  if (!command)
    return fail(ErrorCode::unknown_command, "{}", no_such_command(entry.command, "this model", {&profile}));
  if (request.verb == Request::Verb::get) {
    if (!command->readable)
      return fail(ErrorCode::write_only, "{} can be set, but has no state to read", command->code);
    return PlannedEntry{command};
  }
  if (!command->writable) return fail(ErrorCode::read_only, "{} can be read, but not set", command->code);
  if (command->guarded && (request.group_position || !settings.allow_guarded)) {
    return fail(ErrorCode::guarded, "{} can cut the link or wipe the display, so {}", command->code,
                request.group_position ? "it is never written through a group"
                                       : "it needs `allow_guarded: true`, or --force on the command line");
  }
  auto intent = parse_setting(*command, entry.value, settings);
  if (!intent) return fail(ErrorCode::invalid_value, "{}", intent.error());
  if (command->kind == protocol::Kind::wall) {
    if (auto placed = place_in_wall(std::get<Bytes>(*intent), request.group_position); !placed)
      return tl::unexpected(placed.error());
  }
  if (auto fits = check_parts(*command, *intent, profile); !fits) return tl::unexpected(fits.error());
  return check_holds(*command, *intent, request.overriding, profile, settings).map([&] {
    return PlannedEntry{command, *intent};
  });
}

// What a value may be depends on the family, so a message must not pass one family's values off as this
// display's.
std::string message_by_family(const Error& error,
                              const std::map<std::string_view, std::vector<Error>>& refusals) {
  std::vector<std::string> messages;
  bool all_agree = true;
  for (const auto& [family, errors] : refusals) {
    const auto own = std::ranges::find(errors, error.command, &Error::command);
    all_agree = all_agree && own != errors.end() && *own == error;
    if (own != errors.end() && own->code == error.code)
      messages.push_back(fmt::format("On an {}, {}.", family, own->message));
  }
  return all_agree ? error.message : "the display's family is not known yet. " + text::join(messages, " ");
}

}  // namespace

std::string no_such_command(const std::string& given, std::string_view whose,
                            const std::vector<const Profile*>& profiles) {
  std::vector<std::string> words;
  for (const auto* profile : profiles) {
    for (const auto& command : profile->commands) words.push_back(command.code);
  }
  for (const auto* profile : profiles) {
    for (const auto& [name, index] : profile->index_of_name) words.push_back(name);
  }
  const auto word = text::nearest(given, words);
  const auto has_it = [&](const Profile* profile) { return profile->find_by_code_or_name(word) != nullptr; };
  const auto& nearest = *(*std::ranges::find_if(profiles, has_it))->find_by_code_or_name(word);
  return fmt::format("{} is not a command of {}; the nearest is {}{}, and `planar2mqtt commands` lists all",
                     text::quoted(given), whose, nearest.code,
                     word == nearest.code ? "" : " (" + nearest.name + ")");
}

Plan plan_request(const Request& request, const Profile& profile, const Settings& settings) {
  std::vector<PlannedEntry> entries;
  std::vector<Error> errors;
  for (const auto& entry : request.entries) {
    if (errors.size() == most_errors) {
      errors.push_back({ErrorCode::invalid_request,
                        fmt::format("{} more entries were not checked, since so many are at fault",
                                    request.entries.size() - entries.size() - errors.size())});
      break;
    }
    if (auto planned = plan_entry(entry, request, profile, settings)) {
      entries.push_back(std::move(*planned));
    } else {
      errors.push_back({planned.error().code, planned.error().message, entry.command});
    }
  }
  if (!errors.empty()) return tl::unexpected(std::move(errors));
  if (request.verb == Request::Verb::set_all) {
    std::ranges::stable_sort(entries, {}, [&](const PlannedEntry& entry) {
      return profile.place_in_writing(entry.command->index);
    });
  }
  return entries;
}

Plan plan_for_any_family(const Request& request, const Settings& settings, bool* errors_differ) {
  std::vector<const Profile*> tried;
  std::map<std::string_view, std::vector<Error>> refusals;  // by family, from its model that comes closest
  const auto distance = [](const std::vector<Error>& errors) {
    return std::pair(std::ranges::count(errors, ErrorCode::unknown_command, &Error::code), errors.size());
  };
  for (const auto& model : protocol::models()) {
    if (std::ranges::count(tried, model.profile.get()) > 0) continue;
    auto plan = plan_request(request, *tried.emplace_back(model.profile.get()), settings);
    if (plan) return plan;
    auto& errors = refusals[model.profile->family];
    if (errors.empty() || distance(plan.error()) < distance(errors)) errors = std::move(plan.error());
  }

  auto closest = std::ranges::min_element(refusals, {}, [&](const auto& entry) {
                   return distance(entry.second);
                 })->second;
  if (errors_differ)
    *errors_differ =
        std::ranges::any_of(refusals, [&](const auto& entry) { return entry.second != closest; });
  for (auto& error : closest) {
    if (error.code == ErrorCode::invalid_value) error.message = message_by_family(error, refusals);
    if (error.code == ErrorCode::unknown_command)
      error.message = no_such_command_in_any_family(error.command, tried);
  }
  return tl::unexpected(std::move(closest));
}

Forced forced_by(const Scene& overriding, const Profile& profile, const Settings& settings) {
  Forced forced{values_on(profile, overriding, settings)};
  if (!overriding.is_the_pages || settings.hold_is_the_pages) return forced;
  for_each_hold(profile, settings, [&](const Command& held, const Bytes& bytes, const std::string& value) {
    std::erase_if(forced.values, [&](const SceneValue& each) {
      const bool goes_against = conflicts(held, bytes, *each.command, each.bytes);
      if (goes_against) forced.refusals.push_back(held_by_configuration(held, value, *each.command));
      return goes_against || each.command == &held;
    });
  });
  return forced;
}

bool outranks_hold(const Scene& overriding, const Command& held, std::string_view value,
                   const Profile& profile, const Settings& settings) {
  return outranks(forced_by(overriding, profile, settings).values, held,
                  std::get<Bytes>(parse_setting(held, value, settings).value()));
}

PartWrites plan_parts(const Command& command, const Bytes& bytes) {
  if (!command.is_composite()) return {{command.index, bytes[0]}};
  PartWrites writes;
  for (std::size_t i = 0; i < bytes.size(); ++i) {
    const bool needless = (command.kind == protocol::Kind::day_timer && bytes[i] == 0) ||
                          (command.kind == protocol::Kind::wall && bytes.back() == 0 && i + 1 < bytes.size());
    if (!needless) writes.emplace_back(command.parts[i], bytes[i]);
  }
  return writes;
}

Expected<Intent> parse_setting(const Command& command, std::string_view value, const Settings& settings) {
  if (command.role == protocol::Role::input) {
    const auto wanted = text::comparison_key(text::unquote(value));
    for (const auto& [label, name] : settings.input_names) {
      if (text::comparison_key(text::unquote(name)) == wanted) return protocol::parse_intent(command, label);
    }
  }
  return protocol::parse_intent(command, value);
}

}  // namespace planar::driver
