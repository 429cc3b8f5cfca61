#include "driver/commands/identifier.hpp"

#include <algorithm>

#include "driver/exchange/readiness.hpp"
#include "protocol/profile/catalog.hpp"
#include "protocol/support/log.hpp"

namespace planar::driver {
namespace {

using protocol::ProfilePtr;
using protocol::Role;

constexpr Duration pause_after_failure = 30s;

}  // namespace

std::string look_alike_warning(const protocol::Profile& profile) {
  std::vector<std::string> withheld;
  for (const auto& command : profile.commands) {
    if (command.differs_by_maker) withheld.push_back(command.code);
  }
  return fmt::format(
      "the display is not confirmed as a Planar {}: it gives no name of one, and lacks many of its commands. "
      "It may be another maker's, so its labels may be wrong, and {} are not written. If it is a Planar EP, "
      "set its `model`",
      profile.family, text::join(withheld, " and "));
}

Task<Outcome<void>> Identifier::await_unit() {
  for (int setbacks = 0; setbacks < Query::most_setbacks && channel_.phase() == Phase::on && unit_.is_due();
       ++setbacks)
    co_await check_unit();
  if (state_.unit() == Unit::wrong) co_return tl::unexpected(channel_.unavailable_error());
  co_return Outcome<void>{};
}

Task<Outcome<void>> Identifier::await_identified() {
  for (int setbacks = 0;; ++setbacks) {
    Outcome<void> ready = co_await await_on(channel_);
    if (!ready || state_.is_cleared()) co_return ready;
    if (setbacks >= Query::most_setbacks && unit_.is_due())
      co_return fail(ErrorCode::offline, "the display kept dropping out while its serial number was read");
    // The serial number comes first, so that nothing is learnt from a wrong unit.
    if (unit_.is_due()) {
      co_await check_unit();
    } else if (state_.unit() == Unit::wrong) {
      co_return tl::unexpected(channel_.unavailable_error());
    } else if (state_.is_identified()) {
      state_.set_unit(Unit::nameless);
    } else if (setbacks >= Query::most_setbacks || !may_try_again()) {
      co_return fail(ErrorCode::unidentified, "the display's family could not be found out; set its `model`");
    } else {
      co_await identify();
    }
  }
}

Task<> Identifier::check_unit() {
  const ProfilePtr profile = state_.shared_profile();
  const auto* command = profile->find(Role::serial_number);
  if (!command || (!state_.settings().is_pinned() && channel_.unsupported().contains(command->code))) {
    unit_.judge(std::nullopt);
    co_return;
  }
  const auto reply = co_await probe(*command, 2);
  if (reply) {
    check_for_swap(*command, protocol::decode_value(*command, *reply));
    if (state_.unit() != Unit::wrong && state_.has(*command)) listener_.unit_accepted(*command, *reply);
  } else if (channel_.phase() == Phase::on && !channel_.presence().in_doubt()) {
    unit_.note_silence();
  }
}

Task<Outcome<protocol::Bytes>> Identifier::when_identified(Query query) {
  while (!query.is_over()) {
    Outcome<void> ready;
    // Nearly always there is nothing to wait for, and finding that out the long way takes three coroutines.
    if (channel_.phase() != Phase::on || channel_.presence().in_doubt() || !state_.is_cleared() ||
        query.needs_confirmed_family()) {
      Task<Outcome<void>> waiting = query.needs_confirmed_family() ? await_confirmed() : await_identified();
      ready = co_await waiting;
    }
    co_await query.attempt(std::move(ready));
  }
  co_return query.take_reply();
}

// Makes the reads that the polls have not made yet, until they settle the matter.
Task<Outcome<void>> Identifier::await_confirmed() {
  for (int rounds = 0; rounds < Query::most_setbacks; ++rounds) {
    Outcome<void> identified = co_await await_identified();
    if (!identified) co_return identified;
    if (check_.verdict(channel_.unsupported()) == false) co_await ask_again_for_what_it_lacked();
    for (std::size_t i = 0;
         i < check_.reads().size() && state_.is_identified() && !check_.verdict(channel_.unsupported());
         ++i) {
      if (!check_.is_open(i, channel_.unsupported())) continue;
      const auto& command = *check_.reads()[i];
      const auto reply = co_await probe(*state_.profile().find(command.code), FamilyCheck::misses_to_lack);
      if (reply) note_answer(command);
    }
    update_confirmation();
    if (!state_.is_identified()) continue;
    if (!check_.is_under_way()) co_return Outcome<void>{};
    if (check_.verdict(channel_.unsupported()) == false) break;
  }
  co_return fail(ErrorCode::unidentified,
                 "the display is not confirmed as a Planar {}, and another maker's would take this for "
                 "something else; if it is one, set its `model`",
                 state_.profile().family);
}

// The reads may have failed only for a while, and polls would not try them again for up to an hour. Each that
// still fails costs a time-out, so the first such ends it, and the next call starts after that one.
Task<> Identifier::ask_again_for_what_it_lacked() {
  if (channel_.now() < ask_again_at_) co_return;
  ask_again_at_ = channel_.now() + pause_after_failure;
  while (state_.is_identified() && check_.verdict(channel_.unsupported()) == false) {
    const auto& command = check_.next_unanswered();
    const auto reply = co_await probe(*state_.profile().find(command.code), 1);
    if (!reply) break;
    note_answer(command);
  }
}

void Identifier::update_confirmation() {
  if (!check_.is_under_way() || !state_.is_identified()) return;
  const auto verdict = check_.verdict(channel_.unsupported());
  if (!verdict) return;
  state_.set_confirmed(*verdict);
  has_passed_check_ = *verdict;
  if (*verdict) {
    check_.end();
  } else if (!std::exchange(has_warned_of_look_alike_, true)) {
    log::warning("{}: {}", state_.id(), look_alike_warning(state_.profile()));
  }
}

void Identifier::doubt(Doubt doubt) {
  unit_.doubt(doubt);
  if (doubt != Doubt::routine) doubt_family();
}

void Identifier::doubt_family() {
  // A configured model is checked only against the name that the display first gave. Until there is such a
  // name, the display goes on counting as identified.
  state_.set_identified(state_.settings().profile && first_name_.empty());
  retry_at_ = long_ago;
}

void Identifier::check_for_swap(const protocol::Command& command, const protocol::Value& value) {
  const auto& settings = state_.settings();
  if (command.role == Role::serial_number) unit_.judge(value);
  if (state_.unit() == Unit::wrong) return;
  if (shows_another_display(command, value)) {
    log::info("{}: {} is now {}, so this is another display", state_.id(), command.code, *value);
    // Only the family is kept, as the best guess until the display has been identified again.
    start_afresh(state_.shared_profile(),
                 command.role == Role::serial_number ? state_.identity().model : settings.model);
    doubt_family();
    if (command.role != Role::serial_number) unit_.doubt(Doubt::stopped_answering);
  }
  const bool has_configured_model = settings.profile && settings.profile_file.empty();
  if (command.role == Role::model_name && has_configured_model && first_name_.empty())
    first_name_ = value.value_or("");
}

void Identifier::recall(const Identity& earlier) {
  if (!state_.has_family()) {
    const auto* model = protocol::find_model(earlier.model);
    if (const auto profile = model ? model->profile : protocol::find_family(earlier.family))
      start_afresh(profile, earlier.model);
  }
  state_.fill_in(earlier);
}

Task<> Identifier::identify() {
  const std::string name = co_await read_model_name();
  if (state_.settings().profile) {
    if (channel_.phase() == Phase::on) check_configured_model(name);
    co_return;
  }
  if (const auto* model = protocol::model_mentioned_in(name)) {
    accept(model->profile, model->name);
    co_return;
  }

  bool unchanged = false;
  if (state_.has_family()) unchanged = co_await is_still_of_family();
  if (unchanged && (name.empty() || name == state_.identity().model)) {
    // The reads so far may have been answered by a display that has since been swapped.
    const bool is_the_same = !name.empty() && state_.unit() == Unit::confirmed;
    if (!is_the_same || !(has_passed_check_ || check_.is_under_way())) begin_check();
    state_.set_identified(true);
    co_return;
  }
  const ProfilePtr family = co_await find_family_by_probes();
  if (family) {
    accept(family, name, false);
  } else if (channel_.phase() == Phase::on) {
    if (retry_at_ == long_ago)
      log::warning("{}: its family could not be found out, so only POW works; set its `model`", state_.id());
    state_.set_confirmed(false);
    retry_at_ = channel_.now() + pause_after_failure;
  }
}

// Empty where the display gives none.
Task<std::string> Identifier::read_model_name() {
  const auto commands = protocol::model_name_commands();
  for (const auto* command : commands) {
    if (channel_.unsupported().contains(command->code)) continue;
    const auto reply = co_await probe(*command, 2);
    if (reply) co_return protocol::decode_value(*command, *reply).value_or("");
  }
  co_return std::string{};
}

Task<Outcome<protocol::Bytes>> Identifier::probe(const protocol::Command& command, int tries) {
  Query query(channel_, command, protocol::FrameType::read, {}, tries);
  while (!query.is_over()) {
    Outcome<void> ready = co_await await_on(channel_);
    co_await query.attempt(std::move(ready));
  }
  co_return query.take_reply();
}

// This asks only for commands that the family has, and the display was not found to lack. None of them times
// out, so a reconnect stays quick.
Task<bool> Identifier::is_still_of_family() {
  const ProfilePtr profile = state_.shared_profile();
  std::size_t answers = 0;
  for (const auto* read : protocol::reads_only_of(profile->family)) {
    if (channel_.unsupported().misses(read->code) > 0) continue;
    const auto reply = co_await probe(*profile->find(read->code), 1);
    if (!reply) co_return false;
    if (++answers == profile->identify_by.size()) break;
  }
  co_return answers > 0;
}

void Identifier::begin_check() {
  has_passed_check_ = false;
  check_.begin(state_.profile());
}

// One answer proves little, since firmware may have commands that its manual lacks. So a family must get
// more answers than every other.
Task<ProfilePtr> Identifier::find_family_by_probes() {
  const auto& families = protocol::families();
  std::size_t rounds = 0;
  // That many rounds find any display that could be confirmed.
  for (const auto& family : families) {
    rounds = std::max({rounds, family->identify_by.size(),
                       FamilyCheck::most_that_may_lack(protocol::reads_only_of(family->family).size()) + 1});
  }

  std::vector<int> answers(families.size());
  for (std::size_t round = 0; round < rounds; ++round) {
    for (std::size_t i = 0; i < families.size(); ++i) {
      const auto probes = protocol::reads_only_of(families[i]->family);
      // Slow firmware drops a command that comes too soon, which would look as if it lacked the command.
      co_await channel_.sleep(protocol::Pacer::widest);
      const auto reply = co_await probe(*probes[round % probes.size()], 1);
      if (!reply && reply.error().code != ErrorCode::timeout) co_return nullptr;
      if (reply) ++answers[i];
    }
    const auto best = std::ranges::max_element(answers);
    if (*best > 0 && std::ranges::count(answers, *best) == 1)
      co_return families[static_cast<std::size_t>(best - answers.begin())];
  }
  co_return nullptr;
}

// The configured model is trusted over the first name that the display gives. But if the name later changes
// to that of a model of another family, the display was swapped, and the configured model would be wrong.
void Identifier::check_configured_model(const std::string& name) {
  const auto& configured = state_.settings();
  const auto* model = name == first_name_ ? nullptr : protocol::model_mentioned_in(name);
  if (name.empty()) {
    state_.set_identified(true);
  } else if (!model || model->profile->family == configured.profile->family) {
    accept(configured.profile, configured.model);
  } else {
    if (model->profile.get() != &state_.profile()) {
      log::warning("{}: the {} was replaced by an {}; correct `model` before the next start", configured.id,
                   configured.model, model->name);
    }
    accept(model->profile, model->name);
  }
}

bool Identifier::shows_another_display(const protocol::Command& command, const protocol::Value& value) const {
  if (!value) return false;
  if (command.role == Role::model_name) {
    const auto* before = state_.value(command);
    return before && *before && *before != value;
  }
  const auto& serial = state_.identity().serial;
  return command.role == Role::serial_number && !serial.empty() && serial != value;
}

void Identifier::accept(const ProfilePtr& profile, const std::string& model, bool is_sure) {
  if (profile.get() != &state_.profile() || model != state_.identity().model) {
    start_afresh(profile, model);
    log::info("{}: identified as {} (family {})", state_.id(), model.empty() ? "an unknown model" : model,
              profile->family);
  }
  if (is_sure) {
    check_.end();
    state_.set_confirmed(true);
  } else {
    begin_check();
  }
  state_.set_identified(true);
}

void Identifier::start_afresh(ProfilePtr profile, std::string model) {
  state_.replace(std::move(profile), std::move(model));
  channel_.unsupported().clear();
  check_.end();
  has_passed_check_ = has_warned_of_look_alike_ = false;
  listener_.display_replaced();
}

}  // namespace planar::driver
