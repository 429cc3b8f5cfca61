#include "simulator/station.hpp"

#include "protocol/profile/intent.hpp"
#include "protocol/support/log.hpp"

namespace planar::simulator {
namespace {

using protocol::Bytes;
using protocol::Frame;
using protocol::FrameType;

constexpr std::size_t most_outputs = 4096;

}  // namespace

void Station::set_baud(int rate, Time now) {
  baud = rate;
  for (auto& panel : panels) {
    const auto* command = panel.profile().find(protocol::Role::baud_rate);
    if (const auto intent =
            command ? protocol::parse_intent(*command, std::to_string(rate)) : fail("absent")) {
      panel.set(command->code, std::get<Bytes>(*intent).front(), now);
    }
  }
}

Responder::Responder(Station& station, Time now) : station_(station), idle_since_(now) {
  if (station_.faults.greeting)
    emit({0xFF, 0xFB, 0x01, 0xFF, 0xFD, 0x03, 'R', 'e', 'a', 'd', 'y', 0x07, '\r', '\n'}, now);
}

void Responder::receive(protocol::ByteView bytes, int line_baud, Time now) {
  idle_since_ = now;
  if (station_.faults.echo) emit({bytes.begin(), bytes.end()}, now);
  reader_.feed(bytes);
  const auto body_of = [](const Frame& header) {
    return header.type == FrameType::read ? protocol::Body::none : protocol::Body::byte;
  };
  while (const auto request = reader_.next(body_of)) {
    if (log::enabled(log::Level::trace)) log::write(log::Level::trace, "< " + describe(*request));
    if (request->type != FrameType::reply) handle(*request, line_baud, now);
  }
}

std::optional<Responder::Output> Responder::take_due(Time now) {
  if (now < next_due()) return std::nullopt;
  if (outputs_.empty()) {
    // A serial line stays open after a hang-up, and would otherwise be due for another at once, for ever.
    idle_since_ = now;
    return Output{now, {}, true};
  }
  auto output = std::move(outputs_.front());
  outputs_.pop_front();
  return output;
}

Time Responder::next_due() const {
  if (!outputs_.empty()) return outputs_.front().at;
  const auto patience = station_.faults.hangs_up_when_idle;
  return patience == Duration{} ? never : idle_since_ + patience;
}

void Responder::handle(const Frame& request, int line_baud, Time now) {
  auto& faults = station_.faults;
  if (faults.silent || (faults.needs_gap > Duration{} && now < last_output_ + faults.needs_gap)) return;
  const auto glitch = faults.glitch_for(request);
  if (glitch && glitch->kind == Glitch::Kind::drop_request) return;
  const auto arrived = now + wire_time(protocol::header_length + request.data.size() + 1);

  for (auto& panel : station_.panels) {
    const bool garbled =
        line_baud != 0 && station_.baud != 0 && line_baud != panel.baud().value_or(station_.baud);
    if (garbled || !panel.is_addressed_by(request)) continue;
    auto data = panel.respond(request, faults, now);
    if (!data) continue;
    if (station_.on_request) station_.on_request(request);
    const bool cuts_link = faults.guarded_cuts_link && request.type == FrameType::write &&
                           panel.profile().find(request.code)->guarded;
    if (cuts_link || (glitch && glitch->kind == Glitch::Kind::hang_up)) {
      emit({}, arrived, true);
    } else if (!glitch || glitch->kind != Glitch::Kind::drop_reply) {
      reply({request.monitor_id, faults.repeats_type ? request.type : FrameType::reply, request.code,
             std::move(*data)},
            glitch, arrived);
    }
  }
}

void Responder::reply(const Frame& frame, const std::optional<Glitch>& glitch, Time earliest) {
  if (log::enabled(log::Level::trace)) log::write(log::Level::trace, "> " + describe(frame));
  const auto& faults = station_.faults;
  auto bytes = encode(frame);
  if (glitch && glitch->kind == Glitch::Kind::cut_reply) bytes.resize(protocol::header_length);
  if (glitch && glitch->kind == Glitch::Kind::late_reply) earliest += glitch->delay;
  if (faults.trailing_cr) bytes.push_back(protocol::carriage_return);
  if (faults.noise) emit({0x00, 0x08, 0xFF, 0x07, 0x01, 0x00, 'P', 0x0D, 0x07}, earliest);

  for (int copies = faults.doubled ? 2 : 1; copies > 0; --copies) {
    if (faults.bytewise) {
      for (const auto byte : bytes) emit({byte}, std::max(earliest, last_output_ + 200us));
    } else {
      emit(bytes, earliest);
    }
    // The duplicate is delayed so that it arrives after the client's next request, where it can do harm.
    earliest = last_output_ + 1ms;
  }
  if (faults.hangs_up_after_reply) emit({}, last_output_, true);
}

// Replies keep their order, so a late one holds up those behind it.
void Responder::emit(Bytes bytes, Time earliest, bool hang_up) {
  if (outputs_.size() == most_outputs) return;
  last_output_ = std::max(earliest, last_output_) + wire_time(bytes.size());
  outputs_.push_back({last_output_, std::move(bytes), hang_up});
}

// At 8N1 a byte takes ten bits, counting its start and stop bits.
Duration Responder::wire_time(std::size_t bytes) const {
  return station_.baud == 0 ? Duration{} : Duration{10s} * static_cast<int>(bytes) / station_.baud;
}

}  // namespace planar::simulator
