#include "driver/commands/reader.hpp"

#include "driver/commands/recorder.hpp"
#include "driver/exchange/query.hpp"

namespace planar::driver {
namespace {

using protocol::Bytes;
using protocol::Command;
using protocol::Kind;

Task<Outcome<Bytes>> recall_or_ask(Context& context, Question question) {
  const auto& command = question.command;
  if (const auto* earlier = context.trail.replay(command.code)) co_return *earlier;
  // The trail must not bring back an older value than this one.
  if (command.is_part && !context.trail.is_followed()) context.trail.clear();
  auto reply = co_await ask(context, std::move(question));
  if (reply) context.trail.add(command.code, *reply, context.now);
  co_return reply;
}

// MAC is read by six writes that carry an index, which the replies don't repeat.
Task<Outcome<Bytes>> ask_for_mac(Context& context, const Command& command, int tries) {
  Bytes address;
  for (std::uint8_t index = 0; index < protocol::mac_length; ++index) {
    Question question{command, protocol::FrameType::write, {index}, tries};
    auto reply = co_await recall_or_ask(context, std::move(question));
    if (!reply) co_return reply;
    address.push_back(reply->front());
  }
  co_return address;
}

Task<Outcome<Bytes>> read_plain(Context& context, const Command& command, Cause cause) {
  if (cause == Cause::poll && !context.lacking.worth_polling(command.code, context.now)) {
    co_return fail(ErrorCode::unknown_command, "this display does not answer {}", command.code);
  }
  const int tries = context.lacking.misses(command.code) < 2 ? 2 : 1;
  Task<Outcome<Bytes>> asking = command.kind == Kind::mac
                                    ? ask_for_mac(context, command, tries)
                                    : recall_or_ask(context, {command, protocol::FrameType::read, {}, tries});
  auto reply = co_await asking;
  if (reply) record(context, command, *reply, cause);
  co_return reply;
}

Task<Outcome<Bytes>> read_parts(Context& context, const Command& command, Cause cause) {
  const protocol::ProfilePtr profile = context.state.shared_profile();
  Outcome<Bytes> whole = Bytes{};
  for (const auto index : command.parts) {
    // A request tries even what the poll has given up on. A poll goes on, for the sake of the other parts.
    const auto& part = profile->commands[index];
    const bool insist = cause == Cause::request && context.lacking.lacks(part.code);
    auto reply = co_await read_plain(context, part, insist ? Cause::request : Cause::poll);
    if (!reply && cause == Cause::request) co_return reply;
    if (!reply) whole = reply;
    if (whole) whole->push_back(reply->front());
  }
  co_return whole;
}

// The enabled days say it all, so the timers work on firmware that can't read the disabled ones.
Task<Outcome<Bytes>> read_days(Context& context, const Command& command, Cause cause) {
  const protocol::ProfilePtr profile = context.state.shared_profile();
  const auto& enabled = profile->commands[command.parts[0]];
  auto days =
      co_await read_plain(context, enabled, context.lacking.lacks(enabled.code) ? cause : Cause::poll);
  if (!days) co_return days;
  const auto disabled = co_await read_plain(context, profile->commands[command.parts[1]], Cause::poll);
  days->push_back(disabled ? disabled->front() : 0);
  if (profile.get() != &context.profile()) co_return fail(ErrorCode::offline, "the display was replaced");
  co_return days;
}

// The minute may roll over between the hour's read and its own. It hasn't, if it reads the same before.
Task<Outcome<Bytes>> read_clock(Context& context, const Command& command, Cause cause) {
  auto minute = co_await read_plain(context, context.profile().commands[command.parts.back()], Cause::poll);
  if (!minute) co_return minute;
  for (int tries = 0; tries < 3; ++tries) {
    auto clock = co_await read_parts(context, command, cause);
    if (!clock || clock->back() == minute->back()) co_return clock;
    minute = clock;
  }
  co_return fail(ErrorCode::timeout, "the clock kept changing while it was read");
}

}  // namespace

Task<Outcome<Bytes>> read(Context& context, const Command& command, Cause cause) {
  if (!command.is_composite()) co_return co_await read_plain(context, command, cause);
  if (context.profile().find(command.code) != &command)
    co_return fail(ErrorCode::offline, "the display was replaced");

  const bool is_clock = command.kind == Kind::clock || command.kind == Kind::clock_drift;
  const auto read_whole = is_clock ? read_clock : command.kind == Kind::day_timer ? read_days : read_parts;
  auto bytes = co_await read_whole(context, command, cause);
  if (bytes) record_whole(context, command, *bytes, cause);
  co_return bytes;
}

}  // namespace planar::driver
