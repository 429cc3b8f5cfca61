#include "mqtt/requests/loop_guard.hpp"

#include <algorithm>

#include "driver/request/request_plan.hpp"
#include "protocol/support/text.hpp"

namespace planar::mqtt {
namespace {

constexpr int echoes_to_suspect = 3;
constexpr Duration time_to_suspect = 300ms;
constexpr int rounds_to_prove = 3;
constexpr Duration longest_lag = 1s;
constexpr Duration margin = 50ms;
// Each value that chases another is one more state on its way round.
constexpr std::size_t most_unechoed = 3;
// A display that is told ON and OFF in turn takes its warm-up for each round.
constexpr Duration memory = 30s;

// Empty unless the set is of a plain value.
protocol::Value state_after(const protocol::Command& command, std::string_view value,
                            const driver::Settings& settings) {
  if (!command.readable || command.is_momentary()) return std::nullopt;
  const auto intent = driver::parse_setting(command, value, settings);
  const auto* bytes = intent ? std::get_if<protocol::Bytes>(&*intent) : nullptr;
  return bytes ? protocol::decode_value(command, *bytes) : std::nullopt;
}

}  // namespace

bool LoopGuard::admits(const driver::DisplayState& display, const driver::Entry& set,
                       const std::string& topic) {
  const auto* command = display.profile().find_by_code_or_name(set.command);
  const auto value = command ? state_after(*command, set.value, display.settings()) : std::nullopt;
  if (!value) return true;
  const auto now = hub_.timers().now();
  const auto [entry, is_new] = watches_.try_emplace({&display, command->code});
  auto& [key, watch] = *entry;
  if (is_new) enter(key, watch, Stage::watching);
  const bool is_echo = take_echo(watch, *value);

  switch (watch.stage) {
    case Stage::watching:
      if (!is_echo) {
        enter(key, watch, Stage::watching);
      } else if (++watch.echoes >= echoes_to_suspect && now - watch.stage_began >= time_to_suspect) {
        watch.echoes = 0;
        enter(key, watch, Stage::holding);
      }
      return true;
    case Stage::holding:
      // Echoes that were on their way come early in the hold. A later set has another cause.
      if (!is_echo && now - watch.stage_began > watch.lag + margin) enter(key, watch, Stage::watching);
      return true;
    case Stage::listening:
      enter(key, watch,
            !is_echo                           ? Stage::watching
            : ++watch.echoes < rounds_to_prove ? Stage::holding
                                               : Stage::proven);
      if (watch.stage != Stage::proven) return true;
      hub_.problems().report(
          {problem::feedback_loop,
           fmt::format(
               "a client sends each {} back to {}, which would never end, so those sets are not carried out; "
               "make it send only what a person changes",
               topics_.state(display.id(), command->code), text::quoted(topic))},
          topics_.state(display.id(), command->code));
      return false;
    case Stage::proven:
      if (watch.unechoed.empty()) watch.due_at = never;
      return !is_echo;
  }
  return true;
}

bool LoopGuard::lets_out(const driver::DisplayState& display, const protocol::Command& command) {
  const auto found = watches_.empty() ? watches_.end() : watches_.find({&display, command.code});
  if (found == watches_.end()) return true;
  auto& watch = found->second;
  if (watch.stage == Stage::holding) {
    // The holds differ in length, so that a sender with a steady beat can't fall in with them.
    const auto hold = (2 + watch.echoes % 2) * (watch.lag + margin);
    if (!watch.is_state_owed) next_turn_.set_by(watch.due_at = hub_.timers().now() + hold);
    watch.is_state_owed = true;
    return false;
  }
  const auto now = hub_.timers().now();
  if (watch.unechoed.size() == most_unechoed) watch.unechoed.pop_front();
  // An unknown state can't be sent back.
  if (const auto& value = *display.value(command)) watch.unechoed.push_back({*value, now});
  if (!watch.unechoed.empty())
    next_turn_.set_by(watch.due_at = now + (watch.stage == Stage::proven ? longest_lag : memory));
  return true;
}

void LoopGuard::display_removed(const driver::DisplayState& display) {
  for (auto entry = watches_.lower_bound({&display, ""});
       entry != watches_.end() && entry->first.first == &display;) {
    hub_.problems().resolve(problem::feedback_loop, topics_.state(display.id(), entry->first.second));
    entry = watches_.erase(entry);
  }
}

// A loop sends the states back in order, so those before the one that comes were not sent back.
bool LoopGuard::take_echo(Watch& watch, const std::string& value) const {
  const auto now = hub_.timers().now();
  const auto longest = watch.stage == Stage::listening ? watch.lag + margin : longest_lag;
  auto& unechoed = watch.unechoed;
  const auto found = std::ranges::find_if(
      unechoed, [&](const Published& state) { return state.value == value && now - state.at <= longest; });
  if (found == unechoed.end()) return false;
  if (watch.stage == Stage::watching) watch.lag = std::max(watch.lag, now - found->at);
  unechoed.erase(unechoed.begin(), std::next(found));
  return true;
}

void LoopGuard::enter(const Key& key, Watch& watch, Stage stage) {
  const auto now = hub_.timers().now();
  watch.stage = stage;
  watch.stage_began = now;
  if (stage == Stage::watching) {
    watch.echoes = 0;
    watch.lag = {};
  }
  watch.due_at = stage == Stage::proven ? never : now + memory;
  next_turn_.set_by(watch.due_at);
  if (stage == Stage::listening) watch.unechoed.clear();
  if (stage == Stage::holding || !watch.is_state_owed) return;
  watch.is_state_owed = false;
  const auto* command = key.first->profile().find(key.second);
  if (command && key.first->value(*command)) publish(*key.first, *command);
}

void LoopGuard::take_turns() {
  const auto now = hub_.timers().now();
  for (auto entry = watches_.begin(); entry != watches_.end();) {
    auto& [key, watch] = *entry;
    const bool is_due = watch.due_at <= now;
    if (is_due && watch.stage != Stage::holding) {
      if (watch.stage == Stage::proven)
        hub_.problems().resolve(problem::feedback_loop, topics_.state(key.first->id(), key.second));
      entry = watches_.erase(entry);
      continue;
    }
    if (is_due) enter(key, watch, Stage::listening);
    // A large fleet has many quiet topics to forget, and one pass can do for all.
    next_turn_.set_by(watch.stage == Stage::watching ? std::max(watch.due_at, now + 1s) : watch.due_at);
    ++entry;
  }
}

}  // namespace planar::mqtt
