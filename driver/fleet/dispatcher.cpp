#include "driver/fleet/dispatcher.hpp"

namespace planar::mqtt {
namespace {

using driver::ErrorCode;

// Effort is counted in a request's entries. A slice takes about a millisecond.
constexpr std::size_t effort_of_a_slice = 64;
constexpr std::size_t bytes_for_a_member = 128;
constexpr std::size_t most_jobs_in_order = 4096;
constexpr std::size_t most_bytes_waiting = std::size_t{16} << 20U;
// If thousands of displays were read in full at once, replies would wait behind each other until they timed
// out, just as they would at start-up.
constexpr std::size_t most_large_under_way = 200;
// Large requests wait once the outbox is long, and all others once it is full. The rest of the outbox is kept
// for the results of requests that are under way.
constexpr std::size_t outbox_is_long_at = Outbox::most_bytes / 8;
constexpr std::size_t outbox_is_full_at = Outbox::most_bytes / 2;
constexpr Duration longest_wait_of_a_set = 30s;

bool is_large(const Dispatcher::Order& order) {
  if (order.bytes_repeated > 1024) return true;
  if (!order.request) return false;
  const auto entries = order.request->entries.size();
  return order.request->verb == driver::Request::Verb::get ? entries == 0 || entries > 16 : entries > 64;
}

std::size_t effort_of(const Dispatcher::Order& order) {
  return 1 + (order.request ? order.request->entries.size() : 0) + order.bytes_repeated / 1024;
}

}  // namespace

void Dispatcher::dispatch(Order order) {
  auto job = make_job(std::move(order));
  if (job.is_for_group) {
    enqueue(std::move(job), in_order_);
    serve_slice();
    return;
  }
  catch_up(job.order->id);
  if (hub_.connection().bytes_waiting() > outbox_is_full_at) {
    refuse_as_busy(*job.order);
  } else if (job.is_large && job.is_get() && must_wait(job)) {
    enqueue(std::move(job), large_gets_);
    next_slice_.set_soon();
  } else {
    serve(job, 0);
  }
}

void Dispatcher::stopping() {
  for (auto* queue : {&in_order_, &large_gets_}) {
    for (auto& job : std::exchange(*queue, {})) {
      while (!job.is_done()) serve(job, job.next);
    }
  }
  bytes_waiting_ = 0;
}

std::shared_ptr<const Dispatcher::Members> Dispatcher::members_of(std::vector<std::string> ids) {
  auto members = std::make_shared<Members>(Members{std::move(ids), {}});
  for (const auto& id : members->ids) members->places.emplace(id, members->places.size());
  return members;
}

Dispatcher::Job Dispatcher::make_job(Order order) {
  const auto group = fleet_.groups().find(order.id);
  Job job{.is_for_group = group != fleet_.groups().end() || !order.selection.empty(),
          .is_large = is_large(order),
          .since = hub_.timers().now()};
  if (!job.is_for_group) {
    job.members = std::make_shared<Members>(Members{{order.id}, {}});
  } else if (!order.selection.empty()) {
    job.members = members_of(std::exchange(order.selection, {}));
    order.bytes += job.members->ids.size() * bytes_for_a_member;
  } else {
    auto& known = groups_[order.id];
    if (!known) known = members_of(group->second);
    job.members = known;
  }
  job.is_served.resize(job.members->ids.size());
  order.bytes += sizeof job + sizeof order + job.is_served.size() / 8;
  job.order = std::make_shared<const Order>(std::move(order));
  return job;
}

void Dispatcher::enqueue(Job job, std::deque<Job>& queue) {
  if (bytes_waiting_ > most_bytes_waiting || (job.is_for_group && in_order_.size() >= most_jobs_in_order)) {
    refuse_as_busy(*job.order);
    return;
  }
  bytes_waiting_ += job.order->bytes;
  queue.push_back(std::move(job));
}

// Hands the display the group requests that are still queued for it, so that a newer request doesn't overtake
// them.
void Dispatcher::catch_up(const std::string& id) {
  for (auto& job : in_order_) {
    const auto found = job.members->places.find(id);
    if (found != job.members->places.end() && !job.is_served[found->second]) serve(job, found->second);
  }
}

void Dispatcher::serve_slice() {
  std::size_t effort = 0;
  bool is_stuck = serve_some(in_order_, effort);
  is_stuck = serve_some(large_gets_, effort) || is_stuck;
  if (effort >= effort_of_a_slice) {
    next_slice_.set_soon();
  } else if (is_stuck) {
    next_slice_.set_within(10ms);
  }
}

// Returns whether the queue has to wait.
bool Dispatcher::serve_some(std::deque<Job>& queue, std::size_t& effort) {
  while (!queue.empty() && effort < effort_of_a_slice) {
    auto& job = queue.front();
    if (job.is_done()) {
      bytes_waiting_ -= job.order->bytes;
      queue.pop_front();
    } else if (!must_wait(job)) {
      effort += effort_of(*job.order);
      serve(job, job.next);
    } else if (job.is_large && job.is_get() && &queue == &in_order_) {
      large_gets_.push_back(std::move(job));
      queue.pop_front();
    } else {
      return true;
    }
  }
  return false;
}

bool Dispatcher::must_wait(const Job& job) const {
  const auto outbox = hub_.connection().bytes_waiting();
  if (!job.is_large) return outbox > outbox_is_full_at;
  return outbox + bytes_under_way_ > outbox_is_long_at ||
         (large_under_way_.size() >= most_large_under_way &&
          !large_under_way_.contains(job.members->ids[job.next]));
}

void Dispatcher::serve(Job& job, std::size_t place) {
  job.is_served[place] = true;
  while (!job.is_done() && job.is_served[job.next]) ++job.next;
  const auto& id = job.members->ids[place];
  const auto& order = *job.order;
  const auto now = hub_.timers().now();
  if (!order.request) {
    refuse(order, id, order.request.error());
  } else if (!fleet_.find(id)) {
    refuse(order, id, {ErrorCode::cancelled, "a reload removed the display before this was sent"});
  } else if (!job.is_get() && now - job.since > longest_wait_of_a_set) {
    refuse(order, id, {ErrorCode::expired, "it waited 30 s without being sent"});
  } else {
    auto request = *order.request;
    if (job.is_for_group) request.group_position = {place, job.members->ids.size(), order.spans_gateways};
    if (job.is_large) {
      ++large_under_way_[id];
      bytes_under_way_ += order.bytes_repeated;
    }
    request.on_result = [this, id, order = job.order, is_large = job.is_large](const driver::Result& result) {
      if (is_large) bytes_under_way_ -= order->bytes_repeated;
      if (is_large && --large_under_way_[id] == 0) large_under_way_.erase(id);
      finish(*order, id, result);
    };
    fleet_.submit(id, std::move(request), now);
  }
}

void Dispatcher::refuse(const Order& order, std::string_view id, driver::Error error) {
  const driver::Result result{{}, {std::move(error)}};
  statistics_.count(result, {});
  finish(order, id, result);
}

void Dispatcher::refuse_as_busy(const Order& order) {
  hub_.connection().report_overload(
      "requests come faster than the gateway can answer them, so some get `busy`");
  refuse(order, order.id, {ErrorCode::busy, "the gateway has too many requests and results waiting"});
}

void Dispatcher::finish(const Order& order, std::string_view id, const driver::Result& result) {
  failures_.note(id, result, hub_.timers().now());
  if (!result.ok()) hub_.emit(&Feature::request_failed, id, result);
  order.on_result(id, result);
}

}  // namespace planar::mqtt
