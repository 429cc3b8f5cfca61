#include "driver/commands/power_switch.hpp"

#include "driver/exchange/readiness.hpp"

namespace planar::driver {
namespace {

constexpr int most_power_tries = 3;
// A display may report its old state for a moment after it has taken the command. So the command counts as
// refused only after this many readings of the old state.
constexpr int readings_to_be_refused = 6;
constexpr Duration pause_between_readings = 500ms;

}  // namespace

Task<Outcome<bool>> PowerSwitch::get() {
  for (int tries = 0; tries < most_power_tries; ++tries) {
    co_await await_known_phase(channel_);
    if (channel_.phase() == Phase::offline) co_return tl::unexpected(channel_.unavailable_error());
    const std::optional<bool> on = co_await channel_.read_power();
    if (!on) continue;
    if (channel_.state().is_own_unit()) co_return *on;
    co_await await_known_phase(channel_);
    const Outcome<void> own = co_await identifier_.await_unit();
    co_return own.map([&] { return *on; });
  }
  co_return fail(ErrorCode::timeout, "the display did not answer POW");
}

Task<Outcome<bool>> PowerSwitch::resolve(protocol::Intent intent) {
  if (const auto* bytes = std::get_if<protocol::Bytes>(&intent)) co_return bytes->front() != 0;
  const auto on = co_await get();
  if (on) co_return !*on;
  if (on.error().code == ErrorCode::wrong_display) co_return on;
  // Many displays fall silent once they are off, so silence after an OFF means that it is still off.
  if (channel_.state().was_last_off()) co_return true;
  co_return on;
}

Task<Outcome<void>> PowerSwitch::set(bool on) {
  // On a shared line the display is identified first. It may be of a family that obeys every monitor id, and
  // then nothing may be written to the line.
  if (channel_.sharing() == Sharing::shared && !channel_.state().is_identified())
    (void)co_await identifier_.await_identified();
  if (auto allowed = channel_.check_writes_allowed(); !allowed) co_return allowed;

  Answer answer;
  bool was_on = false;
  for (int tries = 0; !answer.was_sent(); ++tries) {
    co_await await_known_phase(channel_);
    if (Outcome<void> own = co_await identifier_.await_unit(); !own) co_return own;
    // An offline display may just be asleep, so ON gets one try.
    const bool hopeless = channel_.phase() == Phase::offline && (!on || tries > 0);
    if (hopeless && on) recorder_.note_failed_wake();
    if (hopeless || tries == most_power_tries) co_return tl::unexpected(channel_.unavailable_error());
    was_on = channel_.phase() == Phase::on;
    // Without this read, a converter's echo could pass for the display's reply.
    if (!channel_.has_tested_for_echo()) co_await channel_.read_power();
    if (may_send(on)) {
      answer = co_await send(on, Pace::usual);
    } else if (const std::optional<bool> is_on = co_await channel_.read_power(); is_on == false && !on) {
      report(false);
      co_return Outcome<void>{};
    }
  }
  if (on && !was_on) channel_.presence().expect_power_on(channel_.now());

  if (!answer.answered() || answer.reply.data[0] != static_cast<std::uint8_t>(on)) {
    auto confirmed = co_await confirm(on, answer.answered());
    if (!confirmed) co_return confirmed;
  }
  report(on);
  co_return Outcome<void>{};
}

// A unit that has yet to say which it is may be sent a power-on alone, and that only if it can't say.
bool PowerSwitch::may_send(bool on) const {
  if (channel_.state().unit() == Unit::wrong) return false;
  return !identifier_.owes_unit_check() || (on && channel_.phase() != Phase::on);
}

void PowerSwitch::take_as_settled(bool on) {
  auto& presence = channel_.presence();
  if (presence.phase() == Phase::warming) presence.end_warm_up();
  presence.heard_power(on, channel_.now());
  report(on);
}

Task<Answer> PowerSwitch::send(bool on, Pace pace) {
  const std::string code(protocol::power_code);
  if (channel_.phase() == Phase::on && channel_.reply_may_be_late(code))
    co_await channel_.flush_late_replies(code);
  const auto& power = channel_.state().profile().power();
  Task<Answer> exchange =
      channel_.perform(power, protocol::FrameType::write, protocol::switch_bytes(power, on), pace);
  Answer answer = co_await exchange;
  if (answer.was_sent() && !answer.answered()) recorder_.forget_power(on);
  co_return answer;
}

// Reads until the display shows `on`, or it is clear that it won't. It writes again while no write has
// been answered.
Task<Outcome<void>> PowerSwitch::confirm(bool on, bool write_answered) {
  auto& presence = channel_.presence();
  int writes = 1;
  int contrary_readings = 0;
  for (const auto give_up = channel_.now() + Presence::longest_warm_up + 10s; channel_.now() < give_up;) {
    const std::optional<bool> held = co_await channel_.read_power();
    if (held == on) co_return Outcome<void>{};
    if (held && ++contrary_readings == readings_to_be_refused) break;
    if (presence.phase() == Phase::warming && channel_.now() >= presence.warm_until()) presence.end_warm_up();
    if (presence.phase() == Phase::offline) break;

    if (held) {
      if (Outcome<void> own = co_await identifier_.await_unit(); !own) co_return own;
    }
    if (!write_answered && may_send(on) && writes++ < most_power_tries) {
      const Answer answer = co_await send(on, Pace::careful);
      write_answered = answer.answered();
    } else if (held) {
      co_await channel_.sleep(pause_between_readings);
    }
  }

  if (contrary_readings == readings_to_be_refused) {
    take_as_settled(!on);
    if (write_answered) co_return refusal(on ? "ON" : "OFF", on ? "OFF" : "ON");
  }
  co_return fail(
      ErrorCode::timeout, "POW was sent and no reply came; {}",
      on ? "a display's power saving mode (WFS) can keep it from being woken" : "it may have taken effect");
}

void PowerSwitch::report(bool on) {
  const auto& power = channel_.state().profile().power();
  recorder_.record(power, protocol::switch_bytes(power, on), Report::for_request);
}

}  // namespace planar::driver
