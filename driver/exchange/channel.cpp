#include "driver/exchange/channel.hpp"

#include <algorithm>

#include "protocol/profile/catalog.hpp"

namespace planar::driver {
namespace {

using protocol::Command;
using protocol::FrameType;

std::vector<std::uint8_t> monitor_ids_to_try(const Settings& settings) {
  if (settings.monitor_id) return {*settings.monitor_id};
  return {1, 0};
}

}  // namespace

Channel::Channel(const DisplayState& state, Statistics& statistics, Listener& listener)
    : state_(state),
      statistics_(statistics),
      listener_(listener),
      search_(state.settings().bauds_to_try(), monitor_ids_to_try(state.settings())) {}

Task<Answer> Channel::perform(const Command& command, FrameType type, protocol::Bytes data, Pace pace) {
  return carry_out(make_exchange(command, type, std::move(data), pace));
}

Task<std::optional<bool>> Channel::read_power() {
  // A late reply to POW is flushed out by reading another command. That is skipped for a display in standby
  // or gone silent, which would not answer the other read.
  const std::string code(protocol::power_code);
  if (phase() == Phase::on && reply_may_be_late(code) && presence_.silences() < 2)
    co_await flush_late_replies(code);

  auto exchange = make_exchange(state_.profile().power(), FrameType::read, {}, Pace::usual);
  const bool searching = presence_.answering() != true;
  auto candidate = search_.candidate();
  if (searching) {
    exchange.request.monitor_id = candidate.monitor_id;
    exchange.baud = candidate.baud;
    exchange.timeout = search_.time_to_wait(exchange.timeout);
  }
  const Answer answer = co_await carry_out(std::move(exchange));
  has_tested_for_echo_ = has_tested_for_echo_ || answer.was_sent();
  if (searching && answer.answered()) {
    // A slow display's reply to id 1 can arrive while id 0 is being tried.
    if (!state_.settings().monitor_id && answer.reply.monitor_id == 1) candidate.monitor_id = 1;
    search_.prefer(candidate);
  } else if (searching && answer.was_sent()) {
    search_.missed();
  }
  if (!answer.answered()) co_return std::nullopt;
  co_return answer.reply.data[0] != 0;
}

Task<bool> Channel::try_baud(int baud) {
  constexpr Duration time_to_switch = 300ms;
  const auto before = search_.best();
  search_.prefer({baud, before.monitor_id});
  co_await sleep(time_to_switch);
  Task<Answer> reading = perform(state_.profile().power(), FrameType::read);
  const Answer answer = co_await reading;
  if (!answer.answered()) search_.prefer(before);
  co_return answer.answered();
}

Task<> Channel::flush_late_replies(std::string code) {
  for (const auto* command : harmless_reads()) {
    if (command->code == code || reply_may_be_late(command->code)) continue;
    Task<Answer> reading =
        perform(*command, FrameType::read, {}, presence_.in_doubt() ? Pace::careful : Pace::usual);
    co_await reading;
    co_return;
  }
  // Every command has timed out in turn, which took so long that the oldest reply is not coming.
  ledger_.clear();
}

std::vector<const Command*> Channel::harmless_reads() const {
  const auto& profile = state_.is_identified() ? state_.profile() : *protocol::common_profile();
  std::vector<const Command*> reads;
  const auto add = [&](const Command& command) {
    const bool is_one_byte = command.readable && command.kind < protocol::Kind::text;
    if (is_one_byte && !unsupported_.contains(command.code)) reads.push_back(&command);
  };
  for (const auto index : profile.fast_poll) add(profile.commands[index]);
  for (const auto& command : profile.commands) add(command);
  return reads;
}

void Channel::give_up_on_warm_up() {
  presence_.end_warm_up();
  doubt_everything(Doubt::missed_a_reply);
}

Outcome<void> Channel::check_writes_allowed() const {
  if (sharing_ == Sharing::alone || (sharing_ == Sharing::shared && !state_.profile().obeys_every_id))
    return {};
  return fail(ErrorCode::shared_line,
              "a display on this line obeys every monitor id, so it needs a line of its own");
}

Error Channel::unavailable_error() const {
  if (state_.unit() == Unit::wrong) return {ErrorCode::wrong_display, describe_wrong_unit(state_)};
  if (phase() == Phase::standby) return {ErrorCode::standby, "the display is off; send POW ON first"};
  return {ErrorCode::offline,
          fmt::format("the display at {} does not answer{}{}", state_.settings().address.text(),
                      state_.link_failure().empty() ? "" : ": ", state_.link_failure())};
}

void Channel::complete(Answer answer, Time now) {
  now_ = now;
  in_flight_ = false;
  if (answer.answered() || answer.status == Answer::Status::silent) listener_.link_failure_is(answer.clue);
  if (slot_.wanted()) slot_.resume(std::move(answer));
}

void Channel::link_failed(const std::string& cause, bool was_open) {
  listener_.link_failure_is(cause);
  if (!was_open) presence_.line_unreachable();
}

void Channel::link_interrupted() {
  presence_.line_broke();
  has_tested_for_echo_ = false;
  doubt_everything(Doubt::stopped_answering);
}

void Channel::wake_if_due() {
  if (slot_.wake_at() <= now_) slot_.resume();
}

Exchange Channel::make_exchange(const Command& command, FrameType type, protocol::Bytes data,
                                Pace pace) const {
  const auto [baud, monitor_id] = search_.best();
  const auto gap = pace == Pace::careful    ? protocol::Pacer::widest
                   : command.is_momentary() ? pacer_.proven_gap()
                                            : pacer_.gap();
  // A display may reply only once it has done the work, which may take a third longer than its manual says.
  const auto work = type == FrameType::write ? command.busy_time * 4 / 3 : Duration{};
  return {{monitor_id, type, command.code, std::move(data)},
          command.kind == protocol::Kind::text ? protocol::Body::text : protocol::Body::byte,
          baud,
          state_.settings().timeout + work,
          std::max(gap, state_.settings().gap)};
}

Task<Answer> Channel::carry_out(Exchange exchange) {
  Answer answer = co_await slot_.carry_out(exchange, now_);
  if (answer.was_sent()) ++statistics_.exchanges;
  if (answer.was_sent() && exchange.request.type == FrameType::write)
    listener_.write_was_sent(exchange.request);
  if (answer.answered()) {
    note_reply(exchange, answer);
  } else {
    note_silence(exchange, answer);
  }
  co_return answer;
}

void Channel::note_reply(const Exchange& exchange, const Answer& answer) {
  const auto& reply = answer.reply;
  const bool was_on = phase() == Phase::on;
  ledger_.answered(reply.code, now_);
  unsupported_.answered(reply.code);
  pacer_.answered(answer.pause, std::exchange(last_was_write_, exchange.request.type == FrameType::write));
  if (reply.code != protocol::power_code) {
    presence_.heard_other();
  } else if (exchange.request.type == FrameType::read || reply.data == exchange.request.data) {
    const bool on = reply.data[0] != 0;
    if (presence_.heard_power(on, now_)) listener_.power_reported(reply.data);
    // Standby explains the replies that were lost, so they are no reason for a longer pause.
    if (!on) pacer_.undo_widening();
  }
  if (!was_on && phase() == Phase::on) doubt_everything(Doubt::came_on);
}

void Channel::note_silence(const Exchange& exchange, const Answer& answer) {
  const bool of_power = exchange.request.code == protocol::power_code;
  if (answer.was_sent()) ledger_.unanswered(exchange.request.code);
  if (answer.status == Answer::Status::silent) ++statistics_.timeouts;
  // A broken link lengthens the pause too. Some converters hang up after each reply, and with a pause they
  // do so before the next frame is sent, not while it is on its way.
  if (answer.was_sent() && phase() == Phase::on) pacer_.lost(answer.pause, last_was_write_);
  presence_.silence(of_power, search_.has_tried_all());
  if (phase() == Phase::offline) pacer_.undo_widening();
  if (phase() == Phase::offline) {
    listener_.identity_in_doubt(Doubt::stopped_answering);
  } else if (of_power) {
    listener_.identity_in_doubt(Doubt::missed_a_reply);
  }
}

void Channel::doubt_everything(Doubt doubt) {
  listener_.identity_in_doubt(doubt);
  listener_.settings_in_doubt();
}

}  // namespace planar::driver
