#include "driver/exchange/query.hpp"

#include "driver/commands/identifier.hpp"
#include "protocol/support/log.hpp"

namespace planar::driver {
namespace {

// A display that keeps dropping out between one step and the next must not hold a request for ever.
constexpr int most_setbacks = 6;

Task<Outcome<void>> await_on(Context& context) {
  // Someone may have turned it on since the last poll.
  if (context.presence.phase() == Phase::standby && context.now - context.presence.power_heard_at() > 250ms) {
    co_await read_power(context);
  }
  co_await settle(context);
  if (context.presence.phase() != Phase::on) co_return tl::unexpected(absence(context));
  co_return Outcome<void>{};
}

bool needs_fence(const Context& context, const Question& question) {
  const auto& command = question.command;
  if (context.ledger.may_be_late(command.code)) return true;
  // A doubled reply can't pass for a setting's confirmation unless the setting has that value.
  const bool self_checking =
      question.type == protocol::FrameType::write && command.readable && command.writable;
  return !self_checking && context.ledger.may_be_doubled(command.code, context.now);
}

Task<> count_miss(Context& context, const Question& question) {
  const bool power_was_fine = !context.presence.power_went_unanswered();
  const std::optional<bool> on = co_await read_power(context);
  const auto& command = question.command;
  if (!power_was_fine || on != true || question.to_identify || !context.verified) co_return;
  if (context.lacking.missed(command.code, context.state.value(command) != nullptr, context.now) &&
      context.state.note_oddity(command)) {
    log::info("{}: {} is not answered, so it will be polled only rarely", context.state.id(), command.code);
  }
}

tl::unexpected<Error> no_reply(const Question& question) {
  const auto& command = question.command;
  if (question.type == protocol::FrameType::read || !command.writable) {
    return fail(ErrorCode::timeout, "the display did not answer {}; its firmware may lack it", command.code);
  }
  return fail(ErrorCode::timeout, "{} was sent and no reply came; it may have taken effect{}", command.code,
              command.guarded ? ", and cut the link" : "");
}

}  // namespace

Task<Outcome<void>> await_identified(Context& context) {
  for (int setbacks = 0;; ++setbacks) {
    Outcome<void> on = co_await await_on(context);
    if (!on || context.verified) co_return on;
    if (setbacks == most_setbacks || context.now < context.identify_after) {
      co_return fail(ErrorCode::unidentified, "the display's family could not be found out; set its `model`");
    }
    co_await identify(context);
  }
}

Task<Outcome<protocol::Bytes>> ask(Context& context, Question question) {
  const auto& command = question.command;
  const bool writes = question.type == protocol::FrameType::write;
  int tries = 0;
  for (int setbacks = 0; tries < question.tries && setbacks <= most_setbacks;) {
    Task<Outcome<void>> readiness = question.to_identify ? await_on(context) : await_identified(context);
    const Outcome<void> ready = co_await readiness;
    if (!ready && (tries == 0 || ready.error().code == ErrorCode::standby))
      co_return tl::unexpected(ready.error());
    if (!ready || (!question.to_identify && context.profile().find(command.code) != &command)) break;
    if (needs_fence(context, question)) {
      ++setbacks;
      co_await fence(context, command.code);
      continue;
    }
    if (writes && context.writes_barred()) co_return tl::unexpected(shared_line_error());

    const bool careful = tries > 0 || context.lacking.misses(command.code) > 0;
    auto exchange = make_exchange(context, command, question.type, question.data, careful);
    Answer answer = co_await perform(context, std::move(exchange));
    if (answer.answered()) co_return std::move(answer.reply.data);
    ++(answer.was_sent() ? tries : setbacks);
    if (answer.status == Answer::Status::silent && (!writes || !command.writable))
      co_await count_miss(context, question);
  }
  if (tries > 0) co_return no_reply(question);
  co_return fail(ErrorCode::offline, "the display kept dropping out, or was replaced, before {} was sent",
                 command.code);
}

}  // namespace planar::driver
