#include "driver/commands/byte_writer.hpp"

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

// A write of days adds to the days that are set. Its reply may be the days written or all of them, so only
// the days written are compared.
bool holds(const Command& command, const Bytes& wanted, const Bytes& held) {
  if (command.kind == protocol::Kind::days) return (held[0] & wanted[0]) == wanted[0];
  return protocol::decode_value(command, held) == protocol::decode_value(command, wanted);
}

// Empty unless the write changes the rate of the very line that it is sent on.
std::optional<int> new_line_rate(const Settings& settings, const Command& command, const Bytes& wanted) {
  if (command.role != protocol::Role::baud_rate || !settings.address.sets_baud()) return std::nullopt;
  return text::whole_number(protocol::text_of(protocol::decode_value(command, wanted)));
}

}  // namespace

Task<Outcome<Value>> ByteWriter::write(const Command& command, std::uint8_t byte, Report report) {
  const auto& state = channel_.state();
  if (command.is_part || !command.rereads.empty()) reader_.forget_partial_read();
  const Bytes wanted(1, byte);
  const auto baud = new_line_rate(state.settings(), command, wanted);
  Query query(channel_, command, protocol::FrameType::write, wanted,
              command.is_momentary() || baud ? 1 : tries_for_a_setting);
  const auto reply = co_await identifier_.when_identified(std::move(query));
  if (!may_have_arrived(reply)) co_return tl::unexpected(reply.error());

  if (state.has(command)) {
    rereads_.reread_effects_of(command);
    const bool is_read_with_others = command.read_with != command.index;
    const bool is_uncertain = !reply && !baud && command.readable;
    if (is_read_with_others || is_uncertain) rereads_.reread(command);
  }
  if (reply && command.busy_time > Duration{})
    channel_.presence().expect_deafness(channel_.now() + command.busy_time + 10s);
  if (baud) {
    co_await follow_to_baud(*baud);
    co_return co_await judge_by_reading(command, wanted);
  }
  if (!reply) co_return tl::unexpected(reply.error());
  if (command.is_momentary()) co_return protocol::decode_value(command, wanted);

  const bool confirmed = holds(command, wanted, *reply);
  if (confirmed && command.kind != protocol::Kind::days) co_return recorder_.record(command, *reply, report);
  // That reply may have been a second copy of an earlier one, with the real one still to come.
  if (!confirmed) channel_.expect_late_reply(command.code);
  co_return co_await judge_by_reading(command, wanted);
}

Task<Outcome<Value>> ByteWriter::judge_by_reading(const Command& command, Bytes wanted) {
  const auto held = co_await reader_.get(command);
  if (!held) {
    co_return fail(ErrorCode::timeout, "{} was sent and may have taken effect, but could not be read back",
                   command.code);
  }
  if (holds(command, wanted, *held)) co_return protocol::decode_value(command, *held);
  co_return refusal(protocol::decode_value(command, wanted), protocol::decode_value(command, *held));
}

// The display may switch before its reply or after it, so only a read at the new rate can tell.
Task<> ByteWriter::follow_to_baud(int baud) {
  const auto& settings = channel_.state().settings();
  const bool switched = co_await channel_.try_baud(baud);
  if (switched && settings.baud.value_or(baud) != baud)
    log::warning("{}: the line now runs at {} baud; change `baud` before the next start", settings.id, baud);
}

}  // namespace planar::driver
