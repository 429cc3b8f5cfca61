#include "driver/line/line.hpp"

#include <algorithm>

#include "protocol/support/log.hpp"

namespace planar::driver {
namespace {

constexpr int most_requests_in_a_row = 8;
// A connection can die with no sign of it, and a host name can move.
constexpr Duration silence_to_reopen = 5s;
constexpr Duration brief_outage = 1s;

}  // namespace

Line::Line(protocol::Address address, Environment& environment)
    : address_(std::move(address)), environment_(environment), correlator_(address_.text()) {}

Display& Line::add(Settings settings) {
  return *displays_.emplace_back(std::make_unique<Display>(std::move(settings), environment_));
}

void Line::remove(const Display& display) {
  if (flight_ && flight_->display == &display) flight_->display = nullptr;
  std::erase_if(displays_, [&](const auto& other) { return other.get() == &display; });
}

void Line::link_opened(Time now) {
  if (std::exchange(ever_open_, true)) ++environment_.statistics.reconnects;
  if (now - changed_at_ > brief_outage) lose_track(now);
  open_ = true;
  answers_ = 0;
  changed_at_ = now;
}

void Line::link_failed(const std::string& cause, Time now) {
  const bool was_open = std::exchange(open_, false);
  for (const auto& display : displays_) display->link_failed(cause, was_open);
  if (!was_open) return;
  changed_at_ = now;
  // A converter that hangs up after every reply would leave no room for anything but identifying.
  if (answers_ != 1) lose_track(now);
  if (flight_) land(Answer::Status::cut, {}, now);
}

void Line::link_received(protocol::ByteView bytes, Time now) {
  auto reply = correlator_.receive(bytes);
  if (!reply) return;
  proved_ = true;
  answers_ = std::min(answers_ + 1, 2);
  land(Answer::Status::answered, std::move(*reply), now);
}

Time Line::advance(protocol::Link& link, Time now) {
  if (std::exchange(proved_, false)) link.proved();
  if (flight_ && now >= flight_->deadline) {
    land(Answer::Status::silent, {}, now);
    if (seems_dead(now)) {
      link.reopen();
      open_ = false;
      changed_at_ = now;
      lose_track(now);
    }
  }
  check_sharing();
  for (const auto& display : displays_) display->advance(now);

  auto next = !open_ ? give_up_waiting(now) : flight_ ? flight_->deadline : send_next(link, now);
  for (const auto& display : displays_) next = std::min(next, display->deadline());
  return next;
}

void Line::land(Answer::Status status, protocol::Frame reply, Time now) {
  const auto flight = *std::exchange(flight_, std::nullopt);
  correlator_.abandon();
  quiet_since_ = now;
  // Three times as long for the others leaves the silent ones a quarter of the line's time.
  if (status == Answer::Status::silent && flight.likely_silent)
    silent_ones_after_ = now + 3 * (now - flight.sent_at);
  if (flight.display) flight.display->complete({status, std::move(reply), flight.pause}, now);
}

// What a display was about to send was meant for the one that it knew, so only a read of POW may stand.
void Line::lose_track(Time now) {
  for (const auto& display : displays_) {
    display->lose_track();
    const auto* wanted = display->wire().wanted();
    if (!wanted || (flight_ && flight_->display == display.get())) continue;
    if (wanted->request.code != protocol::code::power || wanted->request.type != protocol::FrameType::read) {
      display->complete({}, now);
    }
  }
}

void Line::check_sharing() {
  const auto obeys_all = [](const auto& display) { return display->state().profile().obeys_every_id; };
  const auto culprit = displays_.size() > 1 ? std::ranges::find_if(displays_, obeys_all) : displays_.end();
  const bool barred = culprit != displays_.end();
  if (barred && !barred_) {
    log::error(
        "{}: an {} display obeys every monitor id, so it can't share the line {}; nothing will be written to "
        "that line",
        (*culprit)->state().id(), (*culprit)->state().profile().family, address_.text());
  }
  barred_ = barred;
  const auto sharing = barred ? Sharing::barred : displays_.size() > 1 ? Sharing::shared : Sharing::alone;
  for (const auto& display : displays_) display->set_sharing(sharing);
}

bool Line::seems_dead(Time now) const {
  return now - changed_at_ >= silence_to_reopen &&
         std::ranges::all_of(displays_, [](const auto& display) { return display->is_offline(); });
}

// A link that is down gets as long to come back as a reply would have had.
Time Line::give_up_waiting(Time now) {
  auto next = never;
  for (const auto& display : displays_) {
    const auto limit = [&] {
      const auto& wire = display->wire();
      return wire.wanted() ? std::max(wire.wanted_since(), changed_at_) + display->state().settings().timeout
                           : never;
    };
    if (now >= limit()) {
      display->complete({}, now);
      display->advance(now);
    }
    next = std::min(next, limit());
  }
  return next;
}

Time Line::send_next(protocol::Link& link, Time now) {
  // Requests go ahead of polls, but not for ever. Among equals, the longest wait goes first.
  const auto place = [&](const Display& display) {
    const bool is_request = display.urgency() == Display::Urgency::request;
    return std::pair(is_request == (requests_in_a_row_ == most_requests_in_a_row),
                     display.wire().wanted_since());
  };
  auto next = never;
  Display* chosen = nullptr;
  for (const auto& candidate : displays_) {
    auto& display = *candidate;
    if (!display.wire().wanted()) continue;
    const auto ready = ready_at(display);
    // A display's pause must not be restarted for ever by its neighbours, so it keeps its turn through it.
    if (ready > std::max(now, quiet_since_ + display.wire().wanted()->pause)) {
      next = std::min(next, ready);
    } else if (!chosen || place(display) < place(*chosen)) {
      chosen = &display;
    }
  }
  if (!chosen) return next;
  auto& display = *chosen;
  if (ready_at(display) > now) return ready_at(display);

  const auto& exchange = *display.wire().wanted();
  const bool is_request = display.urgency() == Display::Urgency::request;
  requests_in_a_row_ = is_request ? std::min(requests_in_a_row_ + 1, most_requests_in_a_row) : 0;
  flight_ = {&display, now, now + exchange.timeout, now - quiet_since_,
             display.is_offline() || display.urgency() == Display::Urgency::likely_silent};
  auto bytes = encode(exchange.request);
  if (display.state().settings().trailing_cr) bytes.push_back(protocol::carriage_return);
  display.sending();
  correlator_.begin(exchange.request, exchange.reply_body, displays_.size() > 1);
  link.send(bytes, exchange.baud);
  return flight_->deadline;
}

Time Line::ready_at(const Display& display) const {
  const auto after_pause = quiet_since_ + display.wire().wanted()->pause;
  const auto is_answering = [&](const auto& other) {
    return other.get() != &display && other->is_answering();
  };
  const bool rationed =
      display.urgency() == Display::Urgency::likely_silent && std::ranges::any_of(displays_, is_answering);
  return rationed ? std::max(after_pause, silent_ones_after_) : after_pause;
}

}  // namespace planar::driver
