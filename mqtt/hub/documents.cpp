#include "mqtt/hub/documents.hpp"

#include <algorithm>

namespace planar::mqtt {
namespace {

constexpr Duration time_to_gather_losses = 100ms;

}  // namespace

Documents::Documents(Registry& registry, TimerQueue& timers, Rank rank, Draft draft)
    : registry_(registry), timers_(timers), draft_(std::move(draft)) {
  registry.add(rank, {[this] { return next(); }, [this](const Scope& scope) { resend(scope); }});
}

void Documents::changed(const std::string& id, Duration delay) {
  auto& entry = entries_[id];
  const auto when = timers_.now() + delay;
  if (entry.due_at <= when) return;
  due_.emplace(entry.due_at = when, id);
  next_due_.set_by(when);
}

void Documents::forget(const std::string& id) {
  entries_.erase(id);
  std::erase_if(outgoing_, [&](const Message& message) { return registry_.id_in(message.topic) == id; });
}

void Documents::resend(const Scope& scope) {
  if (!scope.id) {
    for (const auto& [id, entry] : entries_) resend({id});
    return;
  }
  const auto found = entries_.find(*scope.id);
  if (found == entries_.end()) return;
  auto& sent = found->second.sent;
  if (scope.topic.empty()) {
    sent.clear();
    changed(*scope.id);
  } else if (const auto last = std::ranges::find(sent, digest(scope.topic), &Sent::topic);
             last != sent.end()) {
    // A later draft may not know that the topic ever needed clearing.
    if (last->payload == digest("")) {
      outgoing_.push_back(retained_message(scope.topic, ""));
    } else {
      sent.erase(last);
    }
    changed(*scope.id, time_to_gather_losses);
  }
}

bool Documents::contradicts(const std::string& id, const Message& message) const {
  const auto found = entries_.find(id);
  if (found == entries_.end()) return false;
  const auto last = std::ranges::find(found->second.sent, digest(message.topic), &Sent::topic);
  return last != found->second.sent.end() && last->payload != digest(message.payload);
}

std::optional<Message> Documents::next() {
  while (outgoing_.empty() && !due_.empty() && due_.begin()->first <= timers_.now()) {
    const auto turn = due_.extract(due_.begin());
    const auto found = entries_.find(turn.mapped());
    if (found != entries_.end() && found->second.due_at == turn.key()) draft(found->first, found->second);
  }
  if (outgoing_.empty()) {
    if (!due_.empty()) next_due_.set_by(due_.begin()->first);
    return std::nullopt;
  }
  auto message = std::move(outgoing_.front());
  outgoing_.pop_front();
  return message;
}

void Documents::draft(const std::string& id, Entry& entry) {
  entry.due_at = never;
  auto messages = draft_(id);
  entry.sent.reserve(messages.size());
  for (auto& message : messages) {
    const Sent now{digest(message.topic), digest(message.payload)};
    const auto last = std::ranges::find(entry.sent, now.topic, &Sent::topic);
    if (last == entry.sent.end()) {
      entry.sent.push_back(now);
    } else if (std::exchange(last->payload, now.payload) == now.payload) {
      continue;
    }
    outgoing_.push_back(std::move(message));
  }
}

}  // namespace planar::mqtt
