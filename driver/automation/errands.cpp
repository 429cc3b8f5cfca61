#include "driver/automation/errands.hpp"

#include "protocol/profile/plain_words.hpp"
#include "protocol/support/log.hpp"

namespace planar::driver {
namespace {

// A write that gets no reply may still arrive, and would then undo what people change, for ever.
constexpr int unanswered_writes_to_give_up = 3;

}  // namespace

bool is_getting_ready(const Channel& channel) {
  const auto& state = channel.state();
  const bool is_unknown_model = !state.is_identified() && state.identity().confirmed == false;
  if (channel.phase() == Phase::on)
    return !state.is_cleared() && !is_unknown_model && state.unit() != Unit::wrong;
  return channel.phase() == Phase::warming || channel.phase() == Phase::unknown;
}

void Errands::assign(Wishes wishes, const Wish* wake) {
  if (wake) wishes.insert(wishes.begin(), *wake);
  auto before = std::exchange(errands_, {});
  for (const auto& wish : wishes) {
    const auto known = std::ranges::find(before, wish, &Errand::wish);
    if (known == before.end()) forget_failure(wish.command->code);
    errands_.emplace_back(known == before.end() ? Errand{wish} : *known).is_wake = wake && wish == *wake;
    if (known != before.end()) before.erase(known);
  }
  for (const auto& errand : before) {
    const auto& code = errand.wish.command->code;
    if (errand.failures > 0 && !wish_for(code, hopeless_)) state_.note_met(code);
  }
}

const Wish* Errands::power_off() const {
  return !errands_.empty() && errands_.back().wish.turns_off() ? &errands_.back().wish : nullptr;
}

Wishes Errands::wishes() const {
  auto all = hopeless_;
  for (const auto& errand : errands_) all.push_back(errand.wish);
  return all;
}

std::optional<Step> Errands::next() {
  deadline_ = never;
  if (errands_.empty() || is_getting_ready(channel_) || state_.unit() == Unit::wrong) return std::nullopt;

  if (link_failure_at_last_try_ &&
      (channel_.phase() != Phase::offline || link_failure_at_last_try_ != state_.link_failure())) {
    link_failure_at_last_try_.reset();
    for (auto& errand : errands_) errand.not_before = std::min(errand.not_before, channel_.now());
  }
  for (const auto& errand : errands_) {
    if (!can_take(errand)) continue;
    if (channel_.now() < errand.not_before) {
      deadline_ = std::min(deadline_, errand.not_before);
      continue;
    }
    if (auto codes = errand.wish.command->is_power() ? std::vector<std::string>{} : take_unread();
        !codes.empty())
      return Step{.purpose = Step::Purpose::look, .codes = std::move(codes)};
    return Step{.purpose = errand.is_wake ? Step::Purpose::wake : Step::Purpose::write_once,
                .wish = errand.wish,
                .has_failed_before = errand.failures > 0};
  }
  return std::nullopt;
}

bool Errands::can_take(const Errand& errand) const {
  const auto& wish = errand.wish;
  if (errand.is_wake) return channel_.phase() == Phase::offline;
  if (!wish.command->is_power()) return takes_settings(channel_);
  return wish.turns_on() || channel_.phase() != Phase::offline;
}

// The first reading of a value is no event, so a write to one that has never been read would leave no trace.
std::vector<std::string> Errands::take_unread() {
  std::vector<std::string> codes;
  for (auto& errand : errands_) {
    const auto& command = *errand.wish.command;
    if (!errand.was_read && !state_.value(command) && !command.is_power()) codes.push_back(command.code);
    errand.was_read = true;
  }
  return codes;
}

Errands::Verdict Errands::finished(const Step& step, const Result& result) {
  const auto errand = std::ranges::find(errands_, step.wish, &Errand::wish);
  if (errand == errands_.end()) return Verdict::no_news;
  const bool has_fallen_asleep =
      step.wish.turns_off() && channel_.phase() == Phase::offline && state_.is_known_off();
  if (!result.ok() && !has_fallen_asleep) return failed(*errand, result.errors.front());
  // A display that takes a power-on and falls silent again must not be sent one without a pause.
  if (errand->is_wake) errand->not_before = channel_.now() + errand->backoff.next();
  return Verdict::written;
}

Errands::Verdict Errands::failed(Errand& errand, const Error& error) {
  const auto& [command, value, origin] = errand.wish;
  errand.not_before = channel_.now() + errand.backoff.next();
  if (channel_.phase() == Phase::offline) link_failure_at_last_try_ = state_.link_failure();
  const auto cause = cause_of_unmet(errand.wish, error, channel_.phase());
  if (!cause) return Verdict::no_news;

  if (++errand.failures == 1)
    log::warning("{}: the {} {} can't set {} to {}: {}", state_.id(), name_of(origin.source), origin.by,
                 command->code, value, error.message);
  state_.note_unmet({command->code, value, in_plain_words(*cause, state_.profile(), command->code), origin});

  if (error.code == ErrorCode::timeout && !command->is_power()) ++errand.silences;
  const bool is_refused = error.code == ErrorCode::refused;
  if (errand.is_wake || (!is_refused && errand.silences < unanswered_writes_to_give_up))
    return errand.failures == 1 ? Verdict::first_failure : Verdict::no_news;
  hopeless_.push_back(errand.wish);
  return Verdict::hopeless;
}

void Errands::review() {
  const auto met = std::ranges::find_if(hopeless_, [&](const Wish& wish) {
    const auto* value = state_.value(*wish.command);
    return value && *value == wish.value;
  });
  if (met != hopeless_.end()) forget_failure(met->command->code);
}

void Errands::forget_failure(std::string_view code) {
  if (std::erase_if(hopeless_, [&](const Wish& wish) { return wish.command->code == code; }) > 0)
    state_.note_met(std::string(code));
}

void Errands::forget_failures() {
  while (!hopeless_.empty()) forget_failure(hopeless_.front().command->code);
}

}  // namespace planar::driver
