#include "driver/commands/byte_writer.hpp"

#include <algorithm>

#include "driver/commands/reader.hpp"
#include "driver/commands/recorder.hpp"
#include "driver/exchange/query.hpp"
#include "protocol/support/log.hpp"
#include "protocol/support/text.hpp"

namespace planar::driver {
namespace {

using protocol::Bytes;
using protocol::Command;
using protocol::Value;

constexpr int tries_for_a_setting = 3;

bool may_have_arrived(const Outcome<Bytes>& reply) {
  return reply || reply.error().code == ErrorCode::timeout;
}

// A write of days is judged by the days that it names. Its reply may be the mask or all the days.
bool holds(const Command& command, const Bytes& wanted, const Bytes& held) {
  if (command.kind == protocol::Kind::days) return (held[0] & wanted[0]) == wanted[0];
  return protocol::show(command, held) == protocol::show(command, wanted);
}

Task<Outcome<Value>> judge_by_reading(Context& context, const Command& command, Bytes wanted) {
  const auto held = co_await read(context, command, Cause::request);
  if (!held) {
    co_return fail(ErrorCode::timeout, "{} was sent and may have taken effect, but could not be read back",
                   command.code);
  }
  if (holds(command, wanted, *held)) co_return protocol::show(command, *held);
  co_return refusal(protocol::show(command, wanted), protocol::show(command, *held));
}

// The display may switch before its reply or after it, so only a read at the new rate can tell.
Task<Outcome<Value>> follow_baud(Context& context, const Command& command, Bytes wanted, int baud) {
  const auto before = context.hunt.best();
  context.hunt.prefer({baud, before.monitor_id});
  co_await context.wire.sleep_until(context.now + 300ms);
  auto exchange = make_exchange(context, context.profile().power(), protocol::FrameType::read);
  const Answer answer = co_await perform(context, std::move(exchange));
  if (!answer.answered()) {
    context.hunt.prefer(before);
  } else if (context.settings().baud.value_or(baud) != baud) {
    log::warning("{}: the line now runs at {} baud; change `baud` before the next start", context.state.id(),
                 baud);
  }
  co_return co_await judge_by_reading(context, command, std::move(wanted));
}

std::optional<int> new_line_rate(const Context& context, const Command& command, const Bytes& wanted) {
  if (command.code != protocol::code::baud || !context.settings().address.is_serial()) return std::nullopt;
  return text::whole_number(protocol::text_of(protocol::show(command, wanted)));
}

void plan_for_effects(Context& context, const Command& command) {
  if (context.profile().find(command.code) != &command) return;
  plan_rereads(context, command);
  if (command.read_with != command.index) context.polls.refresh(command.read_with);
}

}  // namespace

Task<Outcome<Value>> write_byte(Context& context, const Command& command, std::uint8_t byte, Cause cause) {
  if (command.is_part || !command.rereads.empty()) context.trail.clear();
  const Bytes wanted(1, byte);
  const auto baud = new_line_rate(context, command, wanted);
  Question question{command, protocol::FrameType::write, wanted,
                    command.is_momentary() || baud ? 1 : tries_for_a_setting};
  const auto reply = co_await ask(context, std::move(question));
  if (!may_have_arrived(reply)) co_return tl::unexpected(reply.error());

  plan_for_effects(context, command);
  if (reply && command.takes > Duration{})
    context.presence.expect_deafness(context.now + command.takes + 10s);
  if (baud) co_return co_await follow_baud(context, command, wanted, *baud);
  if (!reply) {
    if (command.readable && context.profile().find(command.code) == &command)
      context.polls.refresh(command.read_with);
    co_return tl::unexpected(reply.error());
  }
  if (command.is_momentary()) co_return protocol::show(command, wanted);

  const bool confirmed = holds(command, wanted, *reply);
  if (confirmed && command.kind != protocol::Kind::days) co_return record(context, command, *reply, cause);
  // That reply may have been an earlier one's double, with the real one still to come.
  if (!confirmed) context.ledger.unanswered(command.code);
  co_return co_await judge_by_reading(context, command, wanted);
}

tl::unexpected<Error> refusal(const Value& wanted, const Value& kept) {
  return fail(ErrorCode::refused, "asked for {}, and the display kept {}", protocol::text_of(wanted),
              protocol::text_of(kept));
}

}  // namespace planar::driver
