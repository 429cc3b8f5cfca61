#include "driver/commands/reader.hpp"

namespace planar::driver {
namespace {

using protocol::Bytes;
using protocol::Command;
using protocol::Kind;

}  // namespace

Reader::Pending Reader::read(const Command& command, IfUnsupported if_unsupported, Report report) {
  return command.is_composite() ? read_composite(command, if_unsupported, report)
                                : read_single(command, if_unsupported, report);
}

Reader::Pending Reader::read_composite(const Command& command, IfUnsupported if_unsupported, Report report) {
  if (!state().has(command)) co_return fail(ErrorCode::offline, "the display was replaced");

  const bool is_clock = command.kind == Kind::clock || command.kind == Kind::clock_drift;
  Pending reading = is_clock                          ? read_clock(command, if_unsupported)
                    : command.kind == Kind::day_timer ? read_day_timer(command, if_unsupported)
                                                      : read_parts(command, if_unsupported);
  auto bytes = co_await reading;
  if (bytes) recorder_.record_composite(command, *bytes, report);
  co_return bytes;
}

Reader::Pending Reader::poll(const Command& command) {
  return command.is_composite() || command.kind == Kind::mac ? poll_in_parts(command) : refresh(command);
}

Reader::Pending Reader::poll_in_parts(const Command& command) {
  partial_.resume(command.index, channel_.now());
  auto bytes = co_await refresh(command);
  partial_.clear();
  co_return bytes;
}

Reader::Pending Reader::read_single(const Command& command, IfUnsupported if_unsupported, Report report) {
  const auto& unsupported = channel_.unsupported();
  if (if_unsupported == IfUnsupported::skip && !unsupported.is_worth_polling(command.code, channel_.now()))
    co_return fail(ErrorCode::unknown_command, "this display does not answer {}", command.code);

  const int tries = unsupported.misses(command.code) < 2 ? 2 : 1;
  Pending fetching =
      command.kind == Kind::mac ? fetch_mac(command, tries) : fetch(command, std::nullopt, tries);
  auto reply = co_await fetching;
  if (reply) recorder_.record(command, *reply, report);
  if (state().unit() == Unit::wrong) co_return tl::unexpected(channel_.unavailable_error());
  co_return reply;
}

Reader::Pending Reader::read_parts(const Command& command, IfUnsupported if_unsupported) {
  const protocol::ProfilePtr profile = state().shared_profile();
  Outcome<Bytes> whole = Bytes{};
  for (const auto index : command.parts) {
    auto reply = co_await read_single(profile->commands[index], if_unsupported, Report::if_changed);
    // A read that skips unsupported parts goes on after a failure, so that the others still get their states.
    if (!reply && if_unsupported == IfUnsupported::try_anyway) co_return reply;
    if (!reply) whole = reply;
    if (whole) whole->push_back(reply->front());
  }
  co_return whole;
}

// The enabled days alone give the value, so the timers work on firmware that can't read the disabled ones.
Reader::Pending Reader::read_day_timer(const Command& command, IfUnsupported if_unsupported) {
  const protocol::ProfilePtr profile = state().shared_profile();
  auto days = co_await read_single(profile->commands[command.parts[0]], if_unsupported, Report::if_changed);
  if (!days) co_return days;
  const auto disabled = co_await refresh(profile->commands[command.parts[1]]);
  days->push_back(disabled ? disabled->front() : 0);
  if (!state().has(command)) co_return fail(ErrorCode::offline, "the display was replaced");
  co_return days;
}

// The minute may roll over after the hour was read, which would give a time that is an hour out. So the
// minute is read before the other parts too, and the reading counts only if it has not changed.
Reader::Pending Reader::read_clock(const Command& command, IfUnsupported if_unsupported) {
  auto minute = co_await refresh(state().profile().commands[command.parts.back()]);
  if (!minute) co_return minute;
  for (int tries = 0; tries < 3; ++tries) {
    auto clock = co_await read_parts(command, if_unsupported);
    if (!clock || clock->back() == minute->back()) co_return clock;
    minute = clock;
  }
  co_return fail(ErrorCode::timeout, "the clock kept changing while it was read");
}

Reader::Pending Reader::fetch_mac(const Command& command, int tries) {
  Bytes address;
  for (std::uint8_t index = 0; index < protocol::mac_length; ++index) {
    auto reply = co_await fetch(command, index, tries);
    if (!reply) co_return reply;
    address.push_back(reply->front());
  }
  co_return address;
}

// A MAC address is read byte by byte, each with a write frame that carries the byte's `index`.
Reader::Pending Reader::fetch(const Command& command, std::optional<std::uint8_t> index, int tries) {
  if (const auto* earlier = partial_.replay(command.code)) co_return *earlier;
  // A poll that was dropped must not bring back an older value of this part when it goes on.
  if (command.is_part && !partial_.is_active()) partial_.clear();

  Query query(channel_, command, index ? protocol::FrameType::write : protocol::FrameType::read,
              index ? Bytes(1, *index) : Bytes(), tries);
  auto reply = co_await identifier_.when_identified(std::move(query));
  if (reply) partial_.add(command.code, *reply, channel_.now());
  co_return reply;
}

}  // namespace planar::driver
