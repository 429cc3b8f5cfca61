#include "driver/commands/power_switch.hpp"

#include "driver/commands/byte_writer.hpp"
#include "driver/commands/recorder.hpp"
#include "driver/exchange/channel.hpp"
#include "driver/exchange/query.hpp"

namespace planar::driver {
namespace {

constexpr int most_power_writes = 3;
// A display may report its old state for a moment after it has taken the command.
constexpr int readings_to_be_refused = 6;
constexpr Duration pause_between_readings = 500ms;

void report_power(Context& context, bool on) {
  const auto& power = context.profile().power();
  record(context, power, protocol::switch_bytes(power, on), Cause::request);
}

Task<Answer> send_power(Context& context, bool on, bool careful) {
  const std::string code(protocol::code::power);
  if (context.presence.phase() == Phase::on && context.ledger.may_be_late(code))
    co_await fence(context, code);
  const auto& power = context.profile().power();
  auto exchange =
      make_exchange(context, power, protocol::FrameType::write, protocol::switch_bytes(power, on), careful);
  co_return co_await perform(context, std::move(exchange));
}

// Reads until the display shows `on`, or it is clear that it won't. It writes again while no write has
// been answered.
Task<Outcome<void>> confirm_power(Context& context, bool on, bool write_answered) {
  int writes = 1;
  int contrary_readings = 0;
  for (const auto give_up = context.now + Presence::longest_warm_up + 10s; context.now < give_up;) {
    const std::optional<bool> held = co_await read_power(context);
    if (held == on) co_return Outcome<void>{};
    if (held && ++contrary_readings == readings_to_be_refused) break;
    if (context.presence.phase() == Phase::warming && context.now >= context.presence.warm_until()) {
      context.presence.end_warm_up();
    }
    if (context.presence.phase() == Phase::offline) break;
    if (!write_answered && writes++ < most_power_writes) {
      const Answer answer = co_await send_power(context, on, true);
      write_answered = answer.answered();
    } else if (held) {
      co_await context.wire.sleep_until(context.now + pause_between_readings);
    }
  }
  if (contrary_readings == readings_to_be_refused) {
    if (context.presence.phase() == Phase::warming) context.presence.end_warm_up();
    context.presence.heard_power(!on, context.now);
    report_power(context, !on);
    if (write_answered) co_return refusal(on ? "ON" : "OFF", on ? "OFF" : "ON");
  }
  co_return fail(ErrorCode::timeout, "POW was sent and no reply came; {}",
                 on ? "a display's power saving setting, WFS, can keep it from being woken"
                    : "it may have taken effect");
}

}  // namespace

Task<Outcome<bool>> get_power(Context& context) {
  for (int tries = 0; tries < most_power_writes; ++tries) {
    co_await settle(context);
    if (context.presence.phase() == Phase::offline) co_return tl::unexpected(absence(context));
    const std::optional<bool> on = co_await read_power(context);
    if (on) co_return *on;
  }
  co_return fail(ErrorCode::timeout, "the display did not answer POW");
}

Task<Outcome<bool>> resolve_power(Context& context, protocol::Intent intent) {
  if (const auto* bytes = std::get_if<protocol::Bytes>(&intent)) co_return bytes->front() != 0;
  const auto on = co_await get_power(context);
  if (on) co_return !*on;
  // Many displays fall silent once they are off.
  if (was_last_off(context.state)) co_return true;
  co_return on;
}

Task<Outcome<void>> set_power(Context& context, bool on) {
  // It may turn out to be one that obeys its neighbours' ids too.
  if (context.sharing == Sharing::shared && !context.verified) (void)co_await await_identified(context);
  if (context.writes_barred()) co_return tl::unexpected(shared_line_error());
  Answer answer;
  bool was_on = false;
  for (int tries = 0; !answer.was_sent(); ++tries) {
    co_await settle(context);
    const bool hopeless = context.presence.phase() == Phase::offline && (!on || tries > 0);
    if (hopeless || tries == most_power_writes) co_return tl::unexpected(absence(context));
    was_on = context.presence.phase() == Phase::on;
    // Without this read, a converter's echo could pass for the display's reply.
    if (!context.power_was_sent) co_await read_power(context);
    answer = co_await send_power(context, on, false);
  }
  if (on && !was_on) context.presence.expect_power_on(context.now);

  if (!answer.answered() || answer.reply.data[0] != static_cast<std::uint8_t>(on)) {
    auto confirmed = co_await confirm_power(context, on, answer.answered());
    if (!confirmed) co_return confirmed;
  }
  report_power(context, on);
  co_return Outcome<void>{};
}

bool was_last_off(const DisplayState& state) {
  const auto* power = state.value(state.profile().power());
  return power && *power == "OFF";
}

}  // namespace planar::driver
