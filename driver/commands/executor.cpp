#include "driver/commands/executor.hpp"

#include <algorithm>

#include "driver/commands/power_switch.hpp"
#include "driver/commands/reader.hpp"
#include "driver/commands/recorder.hpp"
#include "driver/commands/writer.hpp"
#include "driver/exchange/query.hpp"
#include "driver/request/request_plan.hpp"

namespace planar::driver {
namespace {

using protocol::Command;

bool is_power(const Entry& entry) { return entry.command == protocol::code::power; }

void add_error(Result& result, std::string_view command, const Error& error) {
  result.errors.push_back({error.code, error.message, std::string(command)});
}

void add_state(Result& result, const Context& context, const Command& command) {
  if (const auto* value = context.state.value(command))
    result.values.push_back(make_reading(command, *value));
}

// The plan for all but POW, made against the display that is there now. It is empty where that fails.
Task<Plan> plan_when_ready(Context& context, const Request& request, Result& result) {
  const auto ready = co_await await_identified(context);
  if (!ready) {
    for (const auto& entry : request.entries) {
      if (!is_power(entry)) add_error(result, entry.command, ready.error());
    }
    co_return Plan{};
  }
  auto plan = plan_request(request, context.profile(), context.settings());
  if (plan) {
    std::erase_if(*plan,
                  [](const PlannedEntry& entry) { return entry.command->code == protocol::code::power; });
  } else {
    std::ranges::copy(plan.error(), std::back_inserter(result.errors));
  }
  co_return plan;
}

Task<> get_power_into(Context& context, Result& result) {
  const auto on = co_await get_power(context);
  const auto& power = context.profile().power();
  if (!on) {
    add_error(result, power.code, on.error());
  } else if (const auto* value = context.state.value(power)) {
    context.state.record(power, *value, Cause::request);
    add_state(result, context, power);
  }
}

Task<> get_everything(Context& context, Result& result) {
  co_await get_power_into(context, result);
  if (!result.ok()) co_return;
  auto ready = co_await await_identified(context);
  const protocol::ProfilePtr profile = context.state.shared_profile();
  for (std::size_t item = 0; ready && item < profile->commands.size(); ++item) {
    const auto& unit = profile->commands[item];
    if (!unit.readable || unit.read_with != item || &unit == &profile->power()) continue;
    // What the firmware is known to lack is no part of everything.
    const auto bytes = co_await read(context, unit, Cause::poll);
    if (!bytes && bytes.error().code == ErrorCode::timeout) {
      add_error(result, unit.code, bytes.error());
    } else if (!bytes && bytes.error().code != ErrorCode::unknown_command &&
               bytes.error().code != ErrorCode::shared_line) {
      ready = tl::unexpected(bytes.error());
    }
    if (!bytes) continue;
    for (const auto& command : profile->commands) {
      if (command.read_with != item || !command.readable || !context.state.value(command)) continue;
      context.state.record(command, *context.state.value(command), Cause::request);
      add_state(result, context, command);
    }
  }
  if (!ready) add_error(result, "", ready.error());
}

Task<> get_some(Context& context, const Request& request, Result& result) {
  if (std::ranges::any_of(request.entries, is_power)) co_await get_power_into(context, result);
  if (std::ranges::all_of(request.entries, is_power)) co_return;
  const Plan plan = co_await plan_when_ready(context, request, result);
  if (!plan) co_return;
  for (const auto& entry : *plan) {
    const auto bytes = co_await read(context, *entry.command, Cause::request);
    if (bytes) {
      add_state(result, context, *entry.command);
    } else {
      add_error(result, entry.command->code, bytes.error());
    }
  }
}

Task<> set_power_into(Context& context, bool on, Result& result) {
  const auto done = co_await set_power(context, on);
  if (done) add_state(result, context, context.profile().power());
  if (!done) add_error(result, protocol::code::power, done.error());
}

// Returns false where the request turns out not to fit the display.
Task<bool> set_all_but_power(Context& context, const Request& request, Result& result) {
  if (std::ranges::all_of(request.entries, is_power)) co_return true;
  const Plan plan = co_await plan_when_ready(context, request, result);
  if (!plan) co_return false;
  const Command* failed_guarded = nullptr;
  for (const auto& entry : *plan) {
    // SNS would put a half-written address into effect.
    if (failed_guarded && entry.command->guarded) {
      add_error(
          result, entry.command->code,
          {ErrorCode::cancelled, fmt::format("not sent, since {} failed before it", failed_guarded->code)});
      continue;
    }
    auto value = co_await write(context, *entry.command, entry.intent);
    if (!value && entry.command->guarded) failed_guarded = entry.command;
    if (value) {
      result.values.push_back(make_reading(*entry.command, std::move(*value)));
    } else {
      add_error(result, entry.command->code, value.error());
    }
  }
  co_return true;
}

Task<> set(Context& context, const Request& request, Result& result) {
  std::optional<bool> power;
  if (const auto entry = std::ranges::find_if(request.entries, is_power); entry != request.entries.end()) {
    auto intent = protocol::parse_intent(context.profile().power(), entry->value).value();
    const auto on = co_await resolve_power(context, std::move(intent));
    if (on) power = *on;
    if (!on) add_error(result, entry->command, on.error());
  }
  if (power == true) co_await set_power_into(context, true, result);
  const bool fits = co_await set_all_but_power(context, request, result);
  if (power == false && fits) co_await set_power_into(context, false, result);
}

}  // namespace

Task<> execute(Context& context, const Request& request, Result& result) {
  if (request.verb != Request::Verb::get) return set(context, request, result);
  return request.entries.empty() ? get_everything(context, result) : get_some(context, request, result);
}

Task<> poll(Context& context, protocol::PollPlan::Item item) {
  const protocol::ProfilePtr profile = context.state.shared_profile();
  const auto& command = profile->commands[item];
  bool try_again = false;
  if (&command == &profile->power()) {
    co_await read_power(context);
    // Displays that have not been read at all need the time more.
    if (context.environment.bulk_permits.are_waited_for(context.now)) context.polls.skip_bursts(3);
  } else {
    const bool is_long = command.is_composite() || command.kind == protocol::Kind::mac;
    if (is_long) context.trail.follow(item, context.now);
    const auto bytes = co_await read(context, command, Cause::poll);
    if (is_long) context.trail.clear();
    try_again = !bytes && bytes.error().code == ErrorCode::timeout && !command.is_composite();
  }
  if (profile.get() != &context.profile()) co_return;
  context.polls.done(item, context.now);
  if (try_again) context.polls.refresh(item);
}

}  // namespace planar::driver
