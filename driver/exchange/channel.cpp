#include "driver/exchange/channel.hpp"

#include "driver/commands/recorder.hpp"
#include "protocol/profile/catalog.hpp"

namespace planar::driver {
namespace {

using protocol::Command;
using protocol::FrameType;

// Harmless one-byte reads, the likeliest to be answered first.
std::vector<const Command*> plain_reads(const Context& context) {
  const auto& profile = context.verified ? context.profile() : *protocol::common_profile();
  std::vector<const Command*> reads;
  const auto add = [&](const Command& command) {
    const bool plain = command.readable && command.kind < protocol::Kind::text;
    if (plain && !context.lacking.lacks(command.code)) reads.push_back(&command);
  };
  for (const auto index : profile.fast_poll) add(profile.commands[index]);
  for (const auto& command : profile.commands) add(command);
  return reads;
}

void note_silence(Context& context, const Exchange& exchange, const Answer& answer) {
  const bool of_power = exchange.request.code == protocol::code::power;
  if (answer.was_sent()) context.ledger.unanswered(exchange.request.code);
  if (answer.status == Answer::Status::silent) ++context.environment.statistics.timeouts;
  // A cut counts too: the pause lets a converter that hangs up after each reply do so before the next frame.
  if (answer.was_sent() && context.presence.phase() == Phase::on) context.pacer.lost(answer.pause);
  context.presence.silence(of_power, context.hunt.has_tried_all());
  if (context.presence.phase() == Phase::offline) context.pacer.excuse();
  if (of_power) context.lose_track();
}

void note_reply(Context& context, const Exchange& exchange, const Answer& answer) {
  const auto& reply = answer.reply;
  const bool was_on = context.presence.phase() == Phase::on;
  context.ledger.answered(reply.code, context.now);
  context.lacking.answered(reply.code);
  context.pacer.answered(answer.pause);
  if (reply.code != protocol::code::power) {
    context.presence.heard_other();
  } else if (const bool on = reply.data[0] != 0;
             exchange.request.type == FrameType::read || reply.data == exchange.request.data) {
    if (context.presence.heard_power(on, context.now))
      record(context, context.profile().power(), reply.data, Cause::poll);
    if (!on) context.pacer.excuse();
  }
  if (!was_on && context.presence.phase() == Phase::on) {
    context.lose_track();
    context.polls.refresh_all();
  }
}

// Warm-up is over once something other than POW is answered.
Task<> await_warm_up(Context& context) {
  constexpr std::size_t commands_to_try = 3;
  for (std::size_t turn = 0; context.presence.phase() == Phase::warming; ++turn) {
    auto reads = plain_reads(context);
    std::erase_if(reads, [](const Command* command) { return command->code == protocol::code::power; });
    if (context.now >= context.presence.warm_until() || reads.empty()) {
      context.presence.end_warm_up();
      context.lose_track();
      context.polls.refresh_all();
    } else if (turn % 2 == 0 && context.presence.answering() == true) {
      const auto& command = *reads[turn / 2 % std::min(reads.size(), commands_to_try)];
      auto exchange = make_exchange(context, command, FrameType::read, {}, turn > 0);
      co_await perform(context, std::move(exchange));
    } else {
      co_await read_power(context);
    }
  }
}

}  // namespace

Exchange make_exchange(const Context& context, const Command& command, FrameType type, protocol::Bytes data,
                       bool careful) {
  const auto tuning = context.hunt.best();
  const auto gap = careful                  ? protocol::Pacer::widest
                   : command.is_momentary() ? context.pacer.proven_gap()
                                            : context.pacer.gap();
  // A display may reply only once it has done the work, which may take a third longer than its manual says.
  const auto work = type == FrameType::write ? command.takes * 4 / 3 : Duration{};
  return {{tuning.monitor_id, type, command.code, std::move(data)},
          command.kind == protocol::Kind::text ? protocol::Body::text : protocol::Body::byte,
          tuning.baud,
          context.settings().timeout + work,
          std::max(gap, context.settings().gap)};
}

Task<Answer> perform(Context& context, Exchange exchange) {
  Answer answer = co_await context.wire.carry_out(exchange, context.now);
  if (answer.was_sent()) ++context.environment.statistics.exchanges;
  if (answer.answered()) {
    note_reply(context, exchange, answer);
  } else {
    note_silence(context, exchange, answer);
  }
  co_return answer;
}

Task<> fence(Context& context, std::string code) {
  for (const auto* command : plain_reads(context)) {
    if (command->code == code || context.ledger.may_be_late(command->code)) continue;
    auto exchange = make_exchange(context, *command, FrameType::read, {}, context.presence.in_doubt());
    co_await perform(context, std::move(exchange));
    co_return;
  }
  // Every command has timed out in turn. By now the oldest reply is not coming.
  context.ledger.clear();
}

Task<std::optional<bool>> read_power(Context& context) {
  // In standby nothing else is answered, so POW alone may have to go without a fence.
  const std::string code(protocol::code::power);
  if (context.presence.phase() == Phase::on && context.ledger.may_be_late(code) &&
      context.presence.silences() < 2) {
    co_await fence(context, code);
  }

  auto exchange = make_exchange(context, context.profile().power(), FrameType::read);
  const bool hunting = context.presence.answering() != true;
  auto tuning = context.hunt.candidate();
  if (hunting) {
    exchange.request.monitor_id = tuning.monitor_id;
    exchange.baud = tuning.baud;
    exchange.timeout = context.hunt.patience(exchange.timeout);
  }
  const Answer answer = co_await perform(context, std::move(exchange));
  context.power_was_sent = context.power_was_sent || answer.was_sent();
  if (hunting && answer.answered()) {
    // A slow display's reply to id 1 can arrive while id 0 is being tried.
    if (!context.settings().monitor_id && answer.reply.monitor_id == 1) tuning.monitor_id = 1;
    context.hunt.prefer(tuning);
  } else if (hunting && answer.was_sent()) {
    context.hunt.missed();
  }
  if (!answer.answered()) co_return std::nullopt;
  co_return answer.reply.data[0] != 0;
}

Task<> settle(Context& context) {
  // One that answers all but POW would stay in doubt for ever.
  constexpr int most_doubts = 4;
  for (int doubts = 0;;) {
    const auto phase = context.presence.phase();
    const bool doubted = phase != Phase::offline && context.presence.in_doubt() && doubts++ < most_doubts;
    if (phase == Phase::warming) {
      co_await await_warm_up(context);
    } else if (phase == Phase::unknown || doubted) {
      co_await read_power(context);
    } else {
      co_return;
    }
  }
}

Error shared_line_error() {
  return {ErrorCode::shared_line,
          "a display on this line obeys every monitor id, so it needs a line of its own"};
}

Error absence(const Context& context) {
  if (context.presence.phase() == Phase::standby)
    return {ErrorCode::standby, "the display is off; send POW ON first"};
  return {ErrorCode::offline,
          fmt::format("the display at {} does not answer{}{}", context.settings().address.text(),
                      context.link_trouble.empty() ? "" : ": ", context.link_trouble)};
}

}  // namespace planar::driver
