#include "mqtt/requests/request_filter.hpp"

#include <algorithm>

namespace planar::mqtt {
namespace {

// The wait before checking whether a live request was retained. It lets the request's result go out first.
constexpr Duration replay_after_a_request = 100ms;
constexpr Duration between_replays = 1s;
constexpr std::size_t most_held_requests = 256;

}  // namespace

RequestFilter::RequestFilter(Hub& hub, RequestRouter& router, LastRun& last_run, Peers& peers)
    : Feature(hub), router_(router) {
  hub.always_subscribe_first(topics_.set("+"));
  hub.always_subscribe_first(topics_.get("+"));
  hub.calls.shed = [this](const Message& message) { shed(message); };
  peers.on_info = [this](const GatewayInfo& info) { recall(info); };
  last_run.when_known(peers.on_info);
}

void RequestFilter::disconnected() {
  release(Fetched::Outcome::unknown, held_.size());
  stored_.disconnected();
  retained_.disconnected();
  next_replay_.cancel();
}

void RequestFilter::received(const Message& message) {
  retained_.broker_bridges().received(message);

  if (!router_.is_ours(message.topic)) return;
  if (hub_.habits().stores_everything) {
    if (stored_.admit(message)) router_.route(message);
    return;
  }
  if (message.replayed) {
    if (message.payload.empty()) return;
    mark_held_as_retained(message);
    retained_.note_replay(message);
    return;
  }
  if (message.payload.empty()) {
    // If another gateway clears a request that we are holding, it has found that request retained before we
    // could.
    const bool is_shared = router_.spans_gateways(message);
    const bool clears_a_held_one = is_shared && mark_held_as_retained(message);
    if (retained_.take_clearing(message, is_shared) || clears_a_held_one) return;
  }
  handle_live(message);
}

void RequestFilter::shed(const Message& message) {
  if (router_.is_ours(message.topic))
    router_.refuse(message,
                   {driver::ErrorCode::busy, "requests came faster than the gateway could take them"});
}

void RequestFilter::recall(const GatewayInfo& info) {
  if (hub_.habits().stores_everything) return;
  for (const auto& [topic, payload] : info.old_requests) {
    if (router_.is_ours(topic)) retained_.recall(topic, payload);
  }
}

// `evidence` is a replayed request, or an empty message that clears one. Returns whether it matched any held
// request.
bool RequestFilter::mark_held_as_retained(const Message& evidence) {
  bool is_about_any = false;
  for (auto& held : held_) {
    if (held.is_repeat && held.message.topic == evidence.topic &&
        (evidence.payload.empty() || held.message.payload == evidence.payload)) {
      is_about_any = held.is_retained = true;
    }
  }
  return is_about_any;
}

void RequestFilter::handle_live(const Message& request) {
  const bool is_repeat = retained_.may_be_old(request);
  // A request must not overtake one that is held for the same display or group.
  const auto is_for_same_id = [&](const Held& held) {
    return topics_.id_in(held.message.topic) == topics_.id_in(request.topic);
  };
  if (!is_repeat && std::ranges::none_of(held_, is_for_same_id)) {
    pass_on(request);
  } else if (request.payload.size() > driver::largest_payload) {
    // It is refused for its size whenever it is routed, so there is no reason to hold it.
    router_.route(request);
  } else if (held_.size() == most_held_requests) {
    shed(request);
  } else {
    if (is_repeat) retained_.note_repeat(request);
    held_.push_back({request, is_repeat});
    check_held_requests();
  }
}

void RequestFilter::pass_on(const Message& request) {
  router_.route(request);
  // There is no need to check whether an empty request was retained, since it can't be.
  if (request.payload.empty()) return;
  retained_.note_live(request);
  if (hub_.is_ready())
    next_replay_.set_by(
        std::max(hub_.timers().now() + replay_after_a_request, replayed_at_ + between_replays));
}

// Renews the wildcard subscriptions, which makes the broker replay. Subscribing to just the request's own
// topic would overlap them, and some brokers then deliver a request twice.
void RequestFilter::ask_for_replay() {
  replayed_at_ = hub_.timers().now();
  hub_.subscribe_to_trees();
}

void RequestFilter::check_held_requests() {
  if (held_.empty() || check_) return;
  ask_for_replay();
  check_ = hub_.fetcher().fetch(
      {.done = [this, count = held_.size()](const Fetched& replay) { release(replay.outcome, count); }});
}

// The replay settles only the first `count` held requests, which were already waiting when it was asked for.
void RequestFilter::release(Fetched::Outcome outcome, std::size_t count) {
  check_.reset();
  for (; count > 0 || (!held_.empty() && !held_.front().is_repeat); count -= count > 0 ? 1 : 0) {
    const auto held = std::move(held_.front());
    held_.pop_front();
    if (!held.is_repeat || (!held.is_retained && outcome == Fetched::Outcome::absent)) {
      pass_on(held.message);
      continue;
    }
    if (held.is_retained)
      retained_.report(
          held.message.topic,
          "came again after it was cleared, from a one-way bridge or from a sender that retains it");
    router_.refuse(held.message, {driver::ErrorCode::invalid_request,
                                  "this repeats an old retained request, so it was not carried out; send it "
                                  "without the retain flag"});
  }
  check_held_requests();
}

}  // namespace planar::mqtt
