#include "driver/exchange/query.hpp"

#include "protocol/support/log.hpp"

namespace planar::driver {

Task<> Query::attempt(Outcome<void> readiness) {
  const auto& state = channel_.state();
  if (!readiness && (tries_ == 0 || readiness.error().code == ErrorCode::standby)) {
    reply_ = tl::unexpected(readiness.error());
  } else if (!readiness || (state.is_identified() && !state.has(command_))) {
    reply_ = no_reply();
  } else if (could_take_an_old_reply()) {
    ++setbacks_;
    co_await channel_.flush_late_replies(command_.code);
  } else if (const auto allowed = channel_.check_writes_allowed(); is_write() && !allowed) {
    reply_ = tl::unexpected(allowed.error());
  } else {
    const bool was_missed = tries_ > 0 || channel_.unsupported().misses(command_.code) > 0;
    Task<Answer> exchange =
        channel_.perform(command_, type_, data_, was_missed ? Pace::careful : Pace::usual);
    Answer answer = co_await exchange;
    ++(answer.was_sent() ? tries_ : setbacks_);
    if (!answer.clue.empty()) clue_ = "; " + answer.clue;
    if (answer.answered()) reply_ = std::move(answer.reply.data);
    // MAC is read with write frames, so those count as reads here.
    const bool is_read = !is_write() || !command_.writable;
    if (answer.status == Answer::Status::silent && is_read) co_await count_miss();
  }
}

bool Query::could_take_an_old_reply() const {
  if (channel_.reply_may_be_late(command_.code)) return true;
  // The reply to a setting's write repeats its value. A doubled reply can pass for that only if the setting
  // has the value already, and then no harm is done.
  const bool is_self_checking = is_write() && command_.readable && command_.writable;
  return !is_self_checking && channel_.reply_may_be_doubled(command_.code);
}

// A silence counts against the command only if the display answered POW both before it and after it.
Task<> Query::count_miss() {
  const auto& state = channel_.state();
  const bool power_was_answered = !channel_.presence().power_went_unanswered();
  const std::optional<bool> on = co_await channel_.read_power();
  if (!power_was_answered || on != true || !state.is_identified()) co_return;
  if (channel_.unsupported().missed(command_.code, state.value(command_) != nullptr, channel_.now()))
    log::info("{}: {} is not answered, so it will be polled only rarely", state.id(), command_.code);
}

tl::unexpected<Error> Query::no_reply() const {
  if (tries_ == 0) {
    return fail(ErrorCode::offline, "the display kept dropping out, or was replaced, before {} was sent",
                command_.code);
  }
  if (!is_write() || !command_.writable)
    return fail(ErrorCode::timeout, "the display did not answer {}{}", command_.code,
                clue_.empty() ? "; its firmware may lack it" : clue_);
  return fail(ErrorCode::timeout, "{} was sent and no reply came; it may have taken effect{}{}",
              command_.code, command_.guarded ? ", and cut the link" : "", clue_);
}

}  // namespace planar::driver
