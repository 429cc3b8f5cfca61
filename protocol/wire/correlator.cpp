#include "protocol/wire/correlator.hpp"

#include "protocol/support/log.hpp"

namespace planar::protocol {
namespace {

// A link is taken to have stopped echoing only after this many echoes in a row are missing. Otherwise one
// garbled echo would make us take the next echo for a reply.
constexpr int missing_echoes_to_forget = 3;

template <typename Detail>
void trace(const std::string& link, std::string_view what, const Detail& detail) {
  if (log::enabled(log::Level::trace))
    log::write(log::Level::trace, fmt::format("{} {} {}", link, what, detail()));
}

}  // namespace

void Correlator::begin(Frame request, Body reply_body, bool id_must_match) {
  trace(name_, ">", [&] { return describe(request); });
  reader_.discard();
  request_ = std::move(request);
  reply_body_ = reply_body;
  id_must_match_ = id_must_match;
  awaiting_echo_ = dialect_.echoes;
}

std::optional<Frame> Correlator::receive(ByteView bytes) {
  reader_.feed(bytes);
  std::optional<Frame> reply;
  while (auto frame = reader_.next([this](const Frame& header) { return body_of(header); })) {
    const bool echo = take_echo(*frame);
    const bool answer = !echo && answers_request(*frame);
    trace(name_, "<", [&] { return describe(*frame) + (answer ? "" : echo ? " (echo)" : " (not awaited)"); });
    if (!answer) continue;
    learn_from(*frame);
    request_.reset();
    reply = std::move(frame);
  }
  note_stray_bytes(bytes);
  return reply;
}

void Correlator::abandon() {
  if (request_) trace(name_, "<", [&] { return "no reply to " + request_->code; });
  request_.reset();
}

Body Correlator::body_of(const Frame& header) const {
  if (header.code == power_code) return Body::byte_or_none;
  if (!request_ || header.code != request_->code) return Body::byte;
  if (awaiting_echo_ && header.type == request_->type)
    return request_->data.empty() ? Body::none : Body::byte;
  return reply_body_;
}

bool Correlator::take_echo(const Frame& frame) {
  // A read of POW with no data must be an echo: a reply has a value byte, and POW's is never the end byte 08.
  // No other request's echo can be told from a reply for certain.
  const bool certain = frame.code == power_code && frame.type == FrameType::read && frame.data.empty();
  if (certain) {
    dialect_.echoes = true;
    missing_echoes_ = 0;
  }
  if (frame != request_) return certain;
  return std::exchange(awaiting_echo_, false) || certain;
}

bool Correlator::answers_request(const Frame& frame) const {
  if (!request_ || frame.code != request_->code) return false;
  if (id_must_match_ && frame.monitor_id != request_->monitor_id) return false;
  if (frame.data.empty() && reply_body_ != Body::text) return false;
  if (frame.type == FrameType::reply) return true;
  const bool must_be_an_echo =
      dialect_.echoes && dialect_.reply_type == FrameType::reply && frame == request_;
  return frame.type == request_->type && !must_be_an_echo;
}

void Correlator::learn_from(const Frame& reply) {
  if (request_->code != power_code || request_->type != FrameType::read) return;
  dialect_.reply_type = reply.type;
  if (awaiting_echo_ && ++missing_echoes_ >= missing_echoes_to_forget) dialect_.echoes = false;
}

void Correlator::note_stray_bytes(ByteView bytes) {
  const bool just_cr = reader_.skipped() == dialect_.noise + 1 && !bytes.empty() &&
                       bytes.back() == carriage_return &&
                       (bytes.size() > 1 ? bytes[bytes.size() - 2] : last_byte_) == frame_end;
  dialect_.ends_with_cr = dialect_.ends_with_cr || just_cr;
  if (reader_.skipped() != dialect_.noise && !just_cr) {
    trace(name_, "<", [&] { return hex(bytes) + "  (holds bytes outside any frame)"; });
  }
  dialect_.noise = reader_.skipped();
  dialect_.bytes += bytes.size();
  if (!bytes.empty()) last_byte_ = bytes.back();
}

}  // namespace planar::protocol
