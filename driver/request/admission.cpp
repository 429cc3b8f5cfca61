#include "driver/request/admission.hpp"

#include <algorithm>

#include "driver/request/request_plan.hpp"
#include "protocol/profile/catalog.hpp"

namespace planar::driver {
namespace {

const protocol::Command* command_meant_by(std::string_view word, const DisplayState& state,
                                          bool family_is_settled) {
  const auto* command = state.profile().find_by_code_or_name(word);
  if (family_is_settled) return command;
  for (const auto& model : protocol::models()) {
    if (!command) command = model.profile->find_by_code_or_name(word);
  }
  return command;
}

Outcome<void> use_codes(Request& request, const DisplayState& state, bool family_is_settled) {
  const auto is_by_name = [&](const Entry& entry) {
    const auto* command = command_meant_by(entry.command, state, family_is_settled);
    return command && command->code != entry.command;
  };
  if (std::ranges::none_of(request.entries, is_by_name)) return {};
  auto& entries = request.entries.edit();
  for (auto entry = entries.begin(); entry != entries.end();) {
    const auto* command = command_meant_by(entry->command, state, family_is_settled);
    if (!command || command->code == entry->command) {
      ++entry;
    } else if (std::ranges::count(entries, command->code, &Entry::command) == 0) {
      entry++->command = command->code;
    } else if (request.verb == Request::Verb::get) {
      entry = entries.erase(entry);
    } else {
      return fail(ErrorCode::invalid_request, "{} is given twice, once by its name, {}", command->code,
                  command->name);
    }
  }
  return {};
}

}  // namespace

Admission admit(QueuedRequest& queued, const DisplayState& state, bool family_is_settled) {
  auto& request = queued.request;
  if (const auto named = use_codes(request, state, family_is_settled); !named) return {{named.error()}};
  bool errors_differ = false;
  const auto plan = family_is_settled ? plan_request(request, state.profile(), state.settings())
                                      : plan_for_any_family(request, state.settings(), &errors_differ);
  if (!plan && errors_differ && state.has_family()) {
    // The family that it had a moment ago is the best guess, until it has been identified again.
    if (auto own = plan_request(request, state.profile(), state.settings()); !own)
      return {std::move(own.error()), true};
  }
  if (!plan) return {plan.error(), errors_differ};
  if (request.verb == Request::Verb::get) return {};

  for (const auto& [command, intent] : *plan) {
    const auto* bytes = std::get_if<protocol::Bytes>(&intent);
    if (command->is_power()) queued.wakes = bytes ? bytes->front() != 0 : state.was_last_off();
    queued.is_plain = request.verb == Request::Verb::set_one && bytes && !command->is_momentary() &&
                      command->kind != protocol::Kind::days;
  }
  return {};
}

}  // namespace planar::driver
