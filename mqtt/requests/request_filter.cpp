#include "mqtt/requests/request_filter.hpp"

#include <algorithm>

#include "mqtt/api/payloads.hpp"

namespace planar::mqtt {
namespace {

// The wait before checking whether a live request was retained. It lets the request's result go out first.
constexpr Duration replay_after_a_request = 100ms;
constexpr Duration between_replays = 1s;
constexpr std::size_t most_held_requests = 256;

}  // namespace

RequestFilter::RequestFilter(Hub& hub, RequestRouter& router, const Topics& topics)
    : hub_(hub), router_(router), topics_(topics) {}

void RequestFilter::connected() {
  needs_parent_filters_ = false;
  ask_for_replay();
}

void RequestFilter::wildcards_skip_parents(bool skip) {
  needs_parent_filters_ = skip;
  for (const auto& filter : {topics_.set("+"), topics_.get("+")}) {
    if (skip) {
      hub_.connection().subscribe(filter);
    } else {
      hub_.connection().end_subscription(filter);
    }
  }
}

void RequestFilter::disconnected() {
  release(ReplayReader::Ending::lost, held_.size());
  retained_.disconnected();
  next_replay_.cancel();
}

void RequestFilter::received(const Message& message) {
  retained_.broker_bridges().received(message);
  if (message.topic.ends_with("/info") && matches(gateway_infos_, message.topic)) recall(message);
  if (!router_.is_ours(message.topic)) return;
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
  if (message.retained && !hub_.store_probe().stores_everything()) return;
  if (router_.is_ours(message.topic))
    router_.refuse(message,
                   {driver::ErrorCode::busy, "requests came faster than the gateway could take them"});
}

void RequestFilter::recall(const Message& gateway_info) {
  if (gateway_info.payload.find("old_requests") == std::string::npos) return;
  for (const auto& [topic, payload] : parse_gateway_info(gateway_info.payload).old_requests) {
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
  // There is no need to check whether an empty request was retained, since it can't be. And a server that
  // stores everything would replay without the retain flag, so that the request would look live.
  if (request.payload.empty() || hub_.store_probe().stores_everything()) return;
  retained_.note_live(request);
  if (hub_.is_ready())
    next_replay_.set_by(
        std::max(hub_.timers().now() + replay_after_a_request, replayed_at_ + between_replays));
}

// Renews the wildcard subscriptions, which makes the broker replay. Subscribing to just the request's own
// topic would overlap them, and some brokers then deliver a request twice.
void RequestFilter::ask_for_replay() {
  replayed_at_ = hub_.timers().now();
  hub_.connection().subscribe(topics_.set("+", "#"));
  hub_.connection().subscribe(topics_.get("+", "#"));
  if (needs_parent_filters_) wildcards_skip_parents(true);
}

void RequestFilter::check_held_requests() {
  if (held_.empty() || std::exchange(is_checking_held_, true)) return;
  ask_for_replay();
  hub_.reader().ask({.done = [this, count = held_.size()](auto outcome) { release(outcome, count); }});
}

// The replay settles only the first `count` held requests, which were already waiting when it was asked for.
void RequestFilter::release(ReplayReader::Ending outcome, std::size_t count) {
  is_checking_held_ = false;
  for (; count > 0 || (!held_.empty() && !held_.front().is_repeat); count -= count > 0 ? 1 : 0) {
    const auto held = std::move(held_.front());
    held_.pop_front();
    if (!held.is_repeat || (!held.is_retained && outcome == ReplayReader::Ending::complete)) {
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
