#include "driver/line/line.hpp"

#include <algorithm>

#include "protocol/support/log.hpp"

namespace planar::driver {
namespace {

constexpr int most_requests_in_a_row = 8;
// A connection can die with no sign of it, and a host name can move to another address. So a link on which
// no display answers is opened afresh after this long.
constexpr Duration silence_to_reopen = 5s;
// Nobody can swap a display in less time than this, so a shorter outage alone casts no doubt on its identity.
constexpr Duration brief_outage = 1s;

// How much a member's exchange deserves a line that is shared.
enum class Urgency { likely_silent, poll, request };

Urgency urgency_of(LineMember& member) {
  const auto& channel = member.channel();
  const bool writes = channel.wanted()->request.type == protocol::FrameType::write;
  const bool known_alive = channel.phase() == Phase::on || channel.phase() == Phase::standby;
  if (member.is_serving_request() && (writes || known_alive)) return Urgency::request;
  const bool silent =
      known_alive ? channel.presence().power_went_unanswered() : channel.presence().silences() > 0;
  return silent ? Urgency::likely_silent : Urgency::poll;
}

bool is_answering(LineMember* member) {
  const auto& presence = member->channel().presence();
  return presence.answering() == true && !presence.power_went_unanswered();
}

bool is_offline(LineMember* member) { return member->channel().presence().answering() == false; }

}  // namespace

Line::Line(protocol::Address address, Statistics& statistics)
    : address_(std::move(address)), statistics_(statistics), correlator_(address_.text()) {}

const protocol::Reach* Line::reach() const {
  const protocol::Reach* reach = nullptr;
  for (auto* member : members_) {
    reach = member->channel().state().settings().reach.get();
    if (!reach) break;
  }
  return reach;
}

void Line::remove(LineMember& member) {
  if (in_flight_ && in_flight_->channel == &member.channel()) in_flight_->channel = nullptr;
  std::erase(members_, &member);
}

void Line::link_opened(Time now) {
  if (std::exchange(ever_open_, true)) ++statistics_.reconnects;
  if (now - changed_at_ > brief_outage) interrupt_members(now);
  open_ = true;
  chatter_.connected();
  replies_ = 0;
  changed_at_ = now;
}

void Line::link_failed(const std::string& cause, Time now) {
  const bool was_open = std::exchange(open_, false);
  const bool was_connected = std::exchange(was_turned_away_, false) || was_open;
  const auto words = was_connected ? chatter_.words() : "";
  const auto told = words.empty() ? cause : fmt::format("{}, after saying \"{}\"", cause, words);
  for (auto* member : members_) member->channel().link_failed(told, was_open);
  if (!was_connected) hang_ups_.unreachable();
  if (!was_open) return;
  note_hang_up(now);
  changed_at_ = now;
  // Some converters hang up after every reply. If that counted as an interruption, each connection would be
  // spent on identifying the display again, and nothing else would ever be sent.
  if (replies_ != 1) interrupt_members(now);
  if (in_flight_) end_exchange(Answer::Status::cut, {}, now);
}

void Line::link_received(protocol::ByteView bytes, Time now) {
  chatter_.received(bytes);
  auto reply = correlator_.receive(bytes);
  if (!reply) return;
  chatter_.replied();
  has_new_reply_ = true;
  replies_ = std::min(replies_ + 1, 2);
  end_exchange(Answer::Status::answered, std::move(*reply), now);
}

void Line::link_turned_away(protocol::ByteView last_words, Time now) {
  was_turned_away_ = true;
  replies_ = 0;
  chatter_.connected();
  chatter_.received(last_words);
  note_hang_up(now);
}

void Line::warn(const std::string& warning) {
  const auto hash = std::hash<std::string>{}(warning);
  if (std::exchange(last_warning_, hash) == hash || members_.empty()) return;
  log::warning("{}: {}: {}", members_.front()->channel().state().id(), address_.text(), warning);
}

Time Line::advance(protocol::Link& link, Time now, const MayPoll& may_poll) {
  if (std::exchange(has_new_reply_, false)) link.reset_backoff();
  if (in_flight_ && !in_flight_->channel) withdraw_cancelled_write(link, now);
  if (in_flight_ && now >= in_flight_->deadline) time_out(link, now);
  check_sharing();
  for (auto* member : members_) member->advance(now);

  auto next = !open_       ? fail_exchanges_that_waited(now)
              : in_flight_ ? in_flight_->deadline
                           : send_next(link, now, may_poll);
  for (const auto* member : members_) next = std::min(next, member->deadline());
  return next;
}

Time Line::send_next(protocol::Link& link, Time now, const MayPoll& may_poll) {
  // Requests go ahead of polls, until too many have gone in a row. Among equals, the longest wait goes first.
  const auto place_in_queue = [&](LineMember& member) {
    const bool is_request = urgency_of(member) == Urgency::request;
    const bool is_polls_turn = requests_in_a_row_ == most_requests_in_a_row;
    return std::pair(is_request == is_polls_turn, member.channel().wanted_since());
  };
  auto next = never;
  LineMember* chosen = nullptr;
  for (auto* member : members_) {
    const auto* wanted = member->channel().wanted();
    if (!wanted) continue;
    const auto ready = ready_at(*member);
    // A member that only waits for a quiet line can still be chosen, and the line then stays quiet for it.
    // Otherwise its neighbours' frames would restart that wait for ever.
    if (ready > std::max(now, quiet_since_ + wanted->pause)) {
      next = std::min(next, ready);
    } else if (!chosen || place_in_queue(*member) < place_in_queue(*chosen)) {
      chosen = member;
    }
  }
  if (!chosen) return next;
  if (ready_at(*chosen) > now) return ready_at(*chosen);
  if (std::ranges::none_of(members_, &LineMember::has_request) && !may_poll()) return never;
  send(*chosen, link, now);
  return in_flight_->deadline;
}

void Line::send(LineMember& member, protocol::Link& link, Time now) {
  auto& channel = member.channel();
  const auto& exchange = *channel.wanted();
  const auto urgency = urgency_of(member);
  requests_in_a_row_ =
      urgency == Urgency::request ? std::min(requests_in_a_row_ + 1, most_requests_in_a_row) : 0;
  in_flight_ = {&channel, now, now + exchange.timeout, now - quiet_since_,
                is_offline(&member) || urgency == Urgency::likely_silent};

  auto bytes = encode(exchange.request);
  if (channel.state().settings().trailing_cr) bytes.push_back(protocol::carriage_return);
  in_flight_->has_ff = std::ranges::count(bytes, 0xFF) > 0;
  in_flight_->is_write = exchange.request.type == protocol::FrameType::write;
  if (in_flight_->is_write && exchange.request.code == protocol::power_code) hang_ups_.power_written(now);
  channel.sending();
  correlator_.begin(exchange.request, exchange.reply_body, members_.size() > 1);
  link.send(bytes, exchange.baud);
}

Time Line::ready_at(LineMember& member) const {
  const auto after_pause = quiet_since_ + member.channel().wanted()->pause;
  const auto is_answering_neighbour = [&](LineMember* other) {
    return other != &member && is_answering(other);
  };
  const bool rationed =
      urgency_of(member) == Urgency::likely_silent && std::ranges::any_of(members_, is_answering_neighbour);
  return rationed ? std::max(after_pause, silent_ones_after_) : after_pause;
}

// A write is taken back before anyone is told that it failed.
void Line::time_out(protocol::Link& link, Time now) {
  const auto withdrawal = withdraw_write(link);
  end_exchange(Answer::Status::silent, {}, now);
  if (withdrawal == protocol::Withdrawal::reopening) {
    note_reopening(now);
  } else if (seems_dead(now)) {
    link.reopen();
    note_reopening(now);
  }
}

// The display of the exchange in flight was removed, and its request was cancelled with it.
void Line::withdraw_cancelled_write(protocol::Link& link, Time now) {
  if (withdraw_write(link) == protocol::Withdrawal::still_open) return;
  end_exchange(Answer::Status::cut, {}, now);
  note_reopening(now);
}

// A read can do no harm by arriving late, so it is not worth a connection.
protocol::Withdrawal Line::withdraw_write(protocol::Link& link) const {
  return in_flight_->is_write ? link.withdraw_undelivered() : protocol::Withdrawal::still_open;
}

void Line::note_reopening(Time now) {
  open_ = false;
  changed_at_ = now;
  interrupt_members(now);
}

void Line::end_exchange(Answer::Status status, protocol::Frame reply, Time now) {
  const auto ended = *std::exchange(in_flight_, std::nullopt);
  correlator_.abandon();
  quiet_since_ = now;
  // Displays that are likely to be silent now wait three times as long as this time-out took. That limits
  // them to a quarter of the line's time while a neighbour answers.
  if (status == Answer::Status::silent && ended.likely_silent)
    silent_ones_after_ = now + 3 * (now - ended.sent_at);
  auto clue = status == Answer::Status::silent ? clue_to_silence(ended) : "";
  if (ended.channel) ended.channel->complete({status, std::move(reply), ended.pause, std::move(clue)}, now);
}

// While the link is down, an exchange waits for it for as long as it would have waited for a reply.
Time Line::fail_exchanges_that_waited(Time now) {
  auto next = never;
  for (auto* member : members_) {
    auto& channel = member->channel();
    const auto limit = [&] {
      if (!channel.wanted()) return never;
      return std::max(channel.wanted_since(), changed_at_) + channel.state().settings().timeout;
    };
    if (now >= limit()) {
      channel.complete({}, now);
      member->advance(now);
    }
    next = std::min(next, limit());
  }
  return next;
}

// Another display may answer after the interruption. So an exchange that was waiting to be sent is given back
// unsent, unless it is a read of POW, which is safe on any display.
void Line::interrupt_members(Time now) {
  for (auto* member : members_) {
    auto& channel = member->channel();
    channel.link_interrupted();
    const auto* wanted = channel.wanted();
    if (!wanted || (in_flight_ && in_flight_->channel == &channel)) continue;
    if (wanted->request.code != protocol::power_code || wanted->request.type != protocol::FrameType::read)
      channel.complete({}, now);
  }
}

void Line::note_hang_up(Time now) {
  if (address_.is_serial()) return;
  const auto words = chatter_.words();
  const auto quiet = now - std::max({changed_at_, quiet_since_, in_flight_ ? in_flight_->sent_at : long_ago});
  if (!hang_ups_.hung_up({replies_, quiet, protocol::tells_of_another_user(words)}, now)) return;
  last_warning_ = 0;
  warn(
      fmt::format("the other end keeps closing the connection{}; a second controller is probably using this "
                  "display or converter, which allows only one",
                  words.empty() ? "" : fmt::format(", saying \"{}\"", words)));
}

std::string Line::clue_to_silence(const InFlight& ended) {
  // Telnet doubles the byte FF on its way to us, and takes a single one from us for a command.
  if (chatter_.greeted_in_telnet() && address_.scheme == protocol::Scheme::raw &&
      (ended.has_ff || chatter_.has_doubled_ff())) {
    auto clue = fmt::format(
        "the other end seems to be in telnet mode, which garbles the value 255; give its address as "
        "telnet://{}",
        address_.text());
    warn(clue);
    return clue;
  }
  // Once the display has answered, other text is no more than a late reply.
  const auto words = replies_ == 0 ? chatter_.words() : "";
  return words.empty() ? "" : fmt::format("the other end said \"{}\"", words);
}

void Line::check_sharing() {
  const auto obeys_all = [](LineMember* member) {
    return member->channel().state().profile().obeys_every_id;
  };
  const auto culprit = members_.size() > 1 ? std::ranges::find_if(members_, obeys_all) : members_.end();
  const bool barred = culprit != members_.end();
  if (barred && !barred_) {
    const auto& state = (*culprit)->channel().state();
    log::error(
        "{}: an {} display obeys every monitor id, so it can't share the line {}; nothing will be written to "
        "that line",
        state.id(), state.profile().family, address_.text());
  }
  barred_ = barred;
  const auto sharing = barred ? Sharing::barred : members_.size() > 1 ? Sharing::shared : Sharing::alone;
  for (auto* member : members_) member->channel().set_sharing(sharing);
}

bool Line::seems_dead(Time now) const {
  return now - changed_at_ >= silence_to_reopen && std::ranges::all_of(members_, is_offline);
}

}  // namespace planar::driver
