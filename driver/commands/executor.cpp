#include "driver/commands/executor.hpp"

#include <algorithm>

#include "driver/request/scene_values.hpp"

namespace planar::driver {
namespace {

bool is_power(const Entry& entry) { return entry.command == protocol::power_code; }

}  // namespace

Task<> Executor::execute(const Request& request) {
  if (request.verb != Request::Verb::get) return set(request);
  return request.entries.empty() ? get_everything() : get_some(request);
}

// A display takes other settings only while it is on, so POW ON goes first and POW OFF last.
Task<> Executor::set(const Request& request) {
  std::optional<bool> power;
  if (const auto* entry = std::ranges::find_if(request.entries, is_power); entry != request.entries.end()) {
    auto intent = protocol::parse_intent(state_.profile().power(), entry->value).value();
    const auto on = co_await power_.resolve(std::move(intent));
    if (on) power = *on;
    if (!on) add_error(entry->command, on.error());
  }
  if (power == true) co_await set_power(true);
  const bool fits = co_await set_all_but_power(request);
  if (power == false && fits) co_await set_power(false);
}

Task<> Executor::set_power(bool on) {
  const auto done = co_await power_.set(on);
  // The state may not have it yet: a pinned display must first say which it is.
  if (done) result_.values.push_back(make_reading(state_.profile().power(), on ? "ON" : "OFF"));
  if (!done) add_error(protocol::power_code, done.error());
}

// Returns false where the request turns out not to fit the display.
Task<bool> Executor::set_all_but_power(const Request& request) {
  if (!request.scene && std::ranges::all_of(request.entries, is_power)) co_return true;
  const Plan plan = co_await plan_all_but_power(request);
  if (!plan) co_return false;

  const protocol::Command* failed_guarded = nullptr;
  for (const auto& entry : *plan) {
    // Once a guarded command has failed, no other is sent. The next may be the one that applies the network
    // settings, and it would put a half-written address into effect.
    if (failed_guarded && entry.command->guarded) {
      add_error(entry.command->code, {ErrorCode::cancelled, fmt::format("not sent, since {} failed before it",
                                                                        failed_guarded->code)});
      continue;
    }
    auto value = co_await writer_.write(*entry.command, entry.intent);
    if (!value && entry.command->guarded) failed_guarded = entry.command;
    if (value) {
      result_.values.push_back(make_reading(*entry.command, std::move(*value)));
    } else {
      add_error(entry.command->code, value.error());
    }
  }
  co_return true;
}

Task<> Executor::get_some(const Request& request) {
  if (std::ranges::any_of(request.entries, is_power)) co_await get_power();
  if (std::ranges::all_of(request.entries, is_power)) co_return;
  const Plan plan = co_await plan_all_but_power(request);
  if (!plan) co_return;
  for (const auto& entry : *plan) {
    const auto bytes = co_await reader_.get(*entry.command);
    if (bytes) {
      add_value(*entry.command);
    } else {
      add_error(entry.command->code, bytes.error());
    }
  }
}

Task<> Executor::get_everything() {
  co_await get_power();
  if (!result_.ok()) co_return;
  auto ready = co_await identifier_.await_identified();
  const protocol::ProfilePtr profile = state_.shared_profile();
  for (std::size_t index = 0; ready && index < profile->commands.size(); ++index) {
    const auto& unit = profile->commands[index];
    if (!unit.readable || unit.read_with != index || unit.is_power()) continue;

    // A command that the firmware is known not to answer is skipped, and is no error.
    const auto bytes = co_await reader_.refresh(unit);
    if (!bytes && bytes.error().code == ErrorCode::timeout) {
      add_error(unit.code, bytes.error());
    } else if (!bytes && bytes.error().code != ErrorCode::unknown_command &&
               bytes.error().code != ErrorCode::shared_line) {
      ready = tl::unexpected(bytes.error());
    }
    if (!bytes) continue;
    for (const auto& command : profile->commands) {
      if (command.read_with != index || !command.readable || !state_.value(command)) continue;
      state_.report_for_request(command);
      add_value(command);
    }
  }
  if (!ready) add_error("", ready.error());
}

Task<> Executor::get_power() {
  const auto on = co_await power_.get();
  const auto& power = state_.profile().power();
  if (!on) {
    add_error(power.code, on.error());
  } else if (state_.value(power)) {
    state_.report_for_request(power);
    add_value(power);
  }
}

// The request was checked when it arrived, but the display may have been identified or swapped since. So it
// is planned again here. Where that fails, the errors are added to the result.
Task<Plan> Executor::plan_all_but_power(const Request& request) {
  const auto ready = co_await identifier_.await_identified();
  if (!ready) {
    for (const auto& entry : request.entries) {
      if (!is_power(entry)) add_error(entry.command, ready.error());
    }
    if (request.scene) add_error(scene_command, ready.error());
    co_return Plan{};
  }
  auto plan =
      plan_request(request.scene ? with_scene_values(request) : request, state_.profile(), state_.settings());
  if (plan) {
    std::erase_if(*plan, [](const PlannedEntry& entry) { return entry.command->is_power(); });
  } else {
    std::ranges::copy(plan.error(), std::back_inserter(result_.errors));
  }
  co_return plan;
}

// The request's own entries go before the scene's. One that is held fails by itself.
Request Executor::with_scene_values(Request request) {
  const auto& profile = state_.profile();
  result_.skipped = skipped_on(profile, *request.scene, state_.settings());
  for (const auto& [command, value, bytes] : values_on(profile, *request.scene, state_.settings())) {
    if (command->is_power() || std::ranges::count(request.entries, command->code, &Entry::command) > 0)
      continue;
    const Request alone{.verb = Request::Verb::set_one,
                        .entries = {{command->code, value}},
                        .overriding = request.overriding};
    if (const auto plan = plan_request(alone, profile, state_.settings())) {
      request.entries.edit().push_back(alone.entries.front());
    } else {
      result_.errors.push_back(plan.error().front());
    }
  }
  return request;
}

void Executor::add_value(const protocol::Command& command) {
  if (const auto* value = state_.value(command)) result_.values.push_back(make_reading(command, *value));
}

void Executor::add_error(std::string_view command, const Error& error) {
  result_.errors.push_back({error.code, error.message, std::string(command)});
}

}  // namespace planar::driver
