#include "driver/automation/directive_desk.hpp"

#include "driver/request/request_plan.hpp"

namespace planar::driver {
namespace {

using OnResult = std::function<void(const Result&)>;

void append_to(Result& whole, const Result& part) {
  whole.values.insert(whole.values.end(), part.values.begin(), part.values.end());
  whole.errors.insert(whole.errors.end(), part.errors.begin(), part.errors.end());
  whole.skipped.insert(whole.skipped.end(), part.skipped.begin(), part.skipped.end());
  whole.pending.insert(whole.pending.end(), part.pending.begin(), part.pending.end());
}

// Gives `on_result` the two results that this gets as one.
OnResult joining_two(OnResult on_result) {
  return [on_result = std::move(on_result),
          first = std::make_shared<std::optional<Result>>()](const Result& part) {
    if (!*first) {
      *first = part;
      return;
    }
    append_to(**first, part);
    if (on_result) on_result(**first);
  };
}

}  // namespace

void DirectiveDesk::take(QueuedRequest queued, Docket* docket, bool trusts_clock) {
  const auto directives = parse_directives(queued.request, state_.profile(), docket, trusts_clock);
  if (!directives) {
    host_.finish(queued, {{}, directives.error()});
    return;
  }
  auto rest = queued.request;
  rest.entries = directives->others;
  // What is held may change with this very request.
  auto errors = rest.entries.empty() ? std::vector<Error>{} : host_.check(rest);
  if (directives->override)
    std::erase_if(errors, [](const Error& error) { return error.code == ErrorCode::held; });
  // Just after a start, the store may yet tell of an override.
  const bool is_early_read = !directives->to_read.empty() && !state_.programme()->is_recalled;
  const bool may_wait = directives->override || directives->schedule || is_early_read;
  if (may_wait && waiting_.size() == RequestQueue::capacity)
    errors.push_back(
        {ErrorCode::busy, fmt::format("{} requests were already waiting", RequestQueue::capacity)});
  if (!errors.empty()) {
    host_.finish(queued, {{}, std::move(errors)});
    return;
  }

  auto result = carry_out(*directives, queued, *docket);
  for (const auto& command : directives->to_read) {
    if (!is_early_read) add_state(result, command);
  }
  if (directives->scene) add_scene(rest, directives->scene, result, *docket);
  const bool has_rest = !rest.entries.empty() || rest.scene;
  if (has_rest) queued.request.on_result = rest.on_result = joining_two(std::move(rest.on_result));
  if (may_wait) {
    waiting_.push_back({std::move(queued), std::move(result),
                        directives->override ? directives->override->scene : nullptr, directives->to_read});
  } else if (has_rest) {
    queued.request.on_result(result);
  } else {
    host_.finish(queued, result);
  }
  if (has_rest) host_.enqueue(std::move(rest));
}

Result DirectiveDesk::carry_out(const Directives& directives, const QueuedRequest& queued,
                                Docket& docket) const {
  const auto& origin = queued.request.origin;
  Result result{.skipped = directives.skipped};
  if (const auto& order = directives.override) {
    const auto waited = queued.since - std::min(queued.since, queued.request.arrived);
    if (order->scene) {
      docket.start_override(
          *order->scene, order->duration ? std::optional{*order->duration - waited} : std::nullopt, origin);
    } else {
      docket.release(origin);
    }
    add_state(result, override_command);
  }
  if (directives.schedule) {
    if (directives.schedule == Directives::Switch::now) {
      docket.owe_what_is_due_now();
    } else {
      docket.set_paused(directives.schedule == Directives::Switch::off, origin);
    }
    add_state(result, schedule_command);
  }
  return result;
}

void DirectiveDesk::add_state(Result& result, std::string_view command) const {
  const auto programme = state_.programme() ? *state_.programme() : Programme{};
  result.values.push_back({std::string(command), command == override_command ? programme.override_state()
                                                                             : programme.schedule_state()});
}

// Its power becomes an entry like any other, so that the queue knows whether the request wakes the display.
// The rest must wait until the model is known.
void DirectiveDesk::add_scene(Request& request, const ScenePtr& scene, Result& result, Docket& docket) {
  request.verb = Request::Verb::set_all;
  const auto& profile = state_.profile();
  const auto power = std::ranges::find(scene->settings, protocol::power_code, &Scene::Setting::code);
  if (scene->settings.size() > (power == scene->settings.end() ? 0U : 1U)) request.scene = scene;
  const bool has_own_power = std::ranges::any_of(request.entries, [&](const Entry& entry) {
    return profile.find_by_code_or_name(entry.command) == &profile.power();
  });
  if (power == scene->settings.end() || has_own_power) return;

  const Entry entry{power->code, power->choices.front()};
  if (auto errors = host_.check({Request::Verb::set_one, {entry}}); !errors.empty()) {
    append_to(result, {{}, std::move(errors)});
  } else if (entry.value == "OFF" && host_.is_asleep()) {
    result.values.push_back({entry.command, entry.value});
    docket.requested(entry.command);
    docket.written_on_request(entry.command);
  } else {
    request.entries.edit().push_back(entry);
  }
}

void DirectiveDesk::note_write(const Result& result) {
  for (auto& [queued, whole, scene, to_read] : waiting_) {
    if (!to_read.empty()) continue;
    for (const auto& reading : result.values) {
      std::erase_if(whole.values, [&](const Reading& older) { return older.command == reading.command; });
      whole.values.push_back(reading);
    }
    for (const auto& error : result.errors) {
      if (error.code == ErrorCode::refused && std::ranges::count(whole.errors, error) == 0)
        whole.errors.push_back(error);
    }
  }
}

void DirectiveDesk::answer_until(Time time) {
  while (deadline() <= time && has_waiting()) {
    auto first = std::move(waiting_.front());
    waiting_.pop_front();
    for (const auto& command : first.to_read) add_state(first.result, command);
    if (first.scene && state_.has_family()) {
      append_to(first.result,
                {.errors = forced_by(*first.scene, state_.profile(), state_.settings()).refusals,
                 .skipped = skipped_on(state_.profile(), *first.scene, state_.settings())});
    }
    if (first.to_read.empty()) first.result.pending = host_.docket()->pending();
    std::erase_if(first.result.pending, [&](const std::string& code) {
      return std::ranges::count(first.result.errors, code, &Error::command) > 0;
    });
    host_.finish(first.queued, first.result);
  }
}

}  // namespace planar::driver
