#include "driver/fleet/dispatcher.hpp"

#include <algorithm>
#include <utility>

#include "protocol/support/text.hpp"

namespace planar::driver {
namespace {

// Effort is counted in a request's entries. A slice takes about a millisecond.
constexpr std::size_t effort_of_a_slice = 64;
constexpr std::size_t bytes_for_a_member = 128;
constexpr std::size_t most_jobs_in_order = 4096;
constexpr std::size_t most_bytes_waiting = std::size_t{16} << 20U;
// If thousands of displays were read in full at once, replies would wait behind each other until they timed
// out, just as they would at start-up.
constexpr std::size_t most_large_under_way = 200;
// Large requests wait once a source's backlog of results is long, and all others once it is full. The rest of
// the room is kept for the results of requests that are under way.
constexpr std::size_t backlog_is_long_at = Dispatcher::most_bytes_of_results / 8;
constexpr std::size_t backlog_is_full_at = Dispatcher::most_bytes_of_results / 2;
constexpr std::size_t most_bytes_under_way = Dispatcher::most_bytes_of_results - backlog_is_full_at;
// Past that limit a display still takes this many, so that slow displays can't shut out the others.
constexpr std::size_t always_queued = 8;

std::size_t entries_of(const Order& order) {
  return order.parsed.request ? order.parsed.request->entries.size() : 0;
}

std::size_t bytes_repeated(const Order& order) {
  return order.parsed.request_id.size() + order.bytes_of_reply_address;
}

std::size_t bytes_of_text(const Order& order) {
  auto bytes = bytes_repeated(order);
  if (!order.parsed.request) return bytes;
  for (const auto& entry : order.parsed.request->entries)
    bytes += sizeof entry + entry.command.size() + entry.value.size();
  return bytes;
}

// For one display: its place in the queue, and later a result that may have an error for each entry.
std::size_t bytes_in_a_queue(const Order& order) {
  return 256 + 100 * entries_of(order) + bytes_repeated(order);
}

bool is_get(const Order& order) {
  return order.parsed.request && order.parsed.request->verb == Request::Verb::get;
}

bool is_large(const Order& order) {
  const auto entries = entries_of(order);
  return bytes_repeated(order) > 1024 || (is_get(order) ? entries == 0 || entries > 16 : entries > 64);
}

std::size_t effort_of(const Order& order) { return 1 + entries_of(order) + bytes_repeated(order) / 1024; }

}  // namespace

void Dispatcher::dispatch(Order order) {
  order.by = text::first_characters(order.parsed.by.empty() ? order.by : order.parsed.by, longest_by);
  auto job = make_job(std::move(order));
  auto& lane = lanes_[job.order->source];
  if (job.is_for_group) {
    enqueue(std::move(job), lane.in_order);
    serve_slice();
    return;
  }
  catch_up(job.order->id, job);
  if (lane.backlog() > backlog_is_full_at) {
    refuse_as_busy(*job.order, job.order->id);
  } else if (is_large(*job.order) && is_get(*job.order) && must_wait(job)) {
    enqueue(std::move(job), lane.large_gets);
    next_slice_.set_soon();
  } else {
    serve(job, 0);
  }
}

void Dispatcher::hand_over_everything() {
  for (auto& [source, lane] : lanes_) {
    for (auto* queue : {&lane.in_order, &lane.large_gets}) {
      for (auto& job : std::exchange(*queue, {})) {
        while (!job.is_done()) serve(job, job.next);
      }
    }
    lane.bytes_waiting = 0;
  }
}

void Dispatcher::Job::mark_served(std::size_t place) {
  is_served[place] = true;
  while (!is_done() && is_served[next]) ++next;
}

std::shared_ptr<const Dispatcher::Members> Dispatcher::members_of(std::vector<std::string> ids) {
  auto members = std::make_shared<Members>(Members{std::move(ids), {}});
  for (const auto& id : members->ids) members->places.emplace(id, members->places.size());
  return members;
}

Dispatcher::Job Dispatcher::make_job(Order order) {
  const auto group = fleet_.groups().find(order.id);
  Job job{.number = ++jobs_,
          .is_for_group = group != fleet_.groups().end() || !order.selection.empty(),
          .bytes = sizeof job + sizeof order + bytes_of_text(order),
          .since = std::min(order.arrived, timers_.now())};
  if (!job.is_for_group) {
    job.members = std::make_shared<Members>(Members{{order.id}, {}});
  } else if (!order.selection.empty()) {
    job.members = members_of(std::exchange(order.selection, {}));
    job.bytes += job.members->ids.size() * bytes_for_a_member;
  } else {
    auto& known = groups_[order.id];
    if (!known) known = members_of(group->second);
    job.members = known;
    job.spans_gateways = spans_gateways_(order.id);
  }
  job.is_served.resize(job.members->ids.size());
  job.bytes += job.is_served.size() / 8;
  for (const auto& id : std::exchange(order.left_out, {})) job.mark_served(job.members->places.at(id));
  job.order = std::make_shared<const Order>(std::move(order));
  return job;
}

void Dispatcher::enqueue(Job job, std::deque<Job>& queue) {
  auto& lane = lanes_[job.order->source];
  if (lane.bytes_waiting > most_bytes_waiting ||
      (job.is_for_group && lane.in_order.size() >= most_jobs_in_order)) {
    refuse_as_busy(*job.order, job.order->id);
    return;
  }
  lane.bytes_waiting += job.bytes;
  queue.push_back(std::move(job));
}

// Hands the display the older group requests that are still queued for it, oldest first, so that `newer`
// doesn't overtake them.
void Dispatcher::catch_up(const std::string& id, const Job& newer) {
  std::map<std::uint64_t, std::pair<Job*, std::size_t>> older;
  for (auto& [source, lane] : lanes_) {
    for (auto job = lane.in_order.begin(); job != lane.in_order.end() && job->number < newer.number; ++job) {
      const auto found = job->members->places.find(id);
      if (found != job->members->places.end() && !job->is_served[found->second])
        older[job->number] = {&*job, found->second};
    }
  }
  for (const auto& [number, turn] : older) serve(*turn.first, turn.second);
}

void Dispatcher::serve_slice() {
  for (auto& [source, lane] : lanes_) {
    std::size_t effort = 0;
    bool is_stuck = serve_some(lane, lane.in_order, effort);
    is_stuck = serve_some(lane, lane.large_gets, effort) || is_stuck;
    if (effort >= effort_of_a_slice) {
      next_slice_.set_soon();
    } else if (is_stuck) {
      next_slice_.set_within(10ms);
    }
  }
}

// Returns whether the queue has to wait.
bool Dispatcher::serve_some(Lane& lane, std::deque<Job>& queue, std::size_t& effort) {
  const bool keeps_order = &queue == &lane.in_order;
  while (!queue.empty() && effort < effort_of_a_slice) {
    auto& job = queue.front();
    if (job.is_done()) {
      lane.bytes_waiting -= job.bytes;
      queue.pop_front();
    } else if (!must_wait(job)) {
      effort += effort_of(*job.order);
      if (keeps_order) catch_up(job.members->ids[job.next], job);
      serve(job, job.next);
    } else if (keeps_order && is_large(*job.order) && is_get(*job.order)) {
      lane.large_gets.push_back(std::move(job));
      queue.pop_front();
    } else {
      return true;
    }
  }
  return false;
}

bool Dispatcher::must_wait(const Job& job) {
  const auto& lane = lanes_[job.order->source];
  const auto backlog = lane.backlog();
  if (backlog > backlog_is_full_at) return true;
  // One that has expired needs no display, only room for its result.
  if (!is_large(*job.order) || timers_.now() >= job.since + longest_wait) return false;
  return backlog + lane.large_bytes_under_way > backlog_is_long_at ||
         (large_under_way_.size() >= most_large_under_way &&
          !large_under_way_.contains(job.members->ids[job.next]));
}

void Dispatcher::serve(Job& job, std::size_t place) {
  job.mark_served(place);
  const auto& id = job.members->ids[place];
  const auto& order = *job.order;
  if (!order.parsed.request) {
    refuse(order, id, order.parsed.request.error());
  } else if (!fleet_.find(id)) {
    refuse(order, id, {ErrorCode::cancelled, "a reload removed the display before this was sent"});
  } else if (timers_.now() >= job.since + longest_wait) {
    refuse(order, id, expiry());
  } else if (lanes_[order.source].bytes_under_way > most_bytes_under_way &&
             fleet_.requests_waiting_for(id) >= always_queued) {
    refuse_as_busy(order, id);
  } else {
    submit(job, place);
  }
}

void Dispatcher::submit(Job& job, std::size_t place) {
  const auto& id = job.members->ids[place];
  const auto& order = *job.order;
  auto& lane = lanes_[order.source];
  // Reading all of a large group takes minutes and changes nothing, so it goes on while it makes progress.
  if (job.is_for_group && is_get(order)) job.since = timers_.now();

  auto request = *order.parsed.request;
  request.origin = {order.source, order.by};
  if (job.is_for_group) request.origin.group = order.id.empty() ? "a selection" : order.id;
  request.arrived = job.since;
  if (job.is_for_group) request.group_position = {place, job.members->ids.size(), job.spans_gateways};
  lane.bytes_under_way += bytes_in_a_queue(order);
  if (is_large(order)) {
    ++large_under_way_[id];
    lane.large_bytes_under_way += bytes_repeated(order);
  }
  request.on_result = [this, &lane, id, order = job.order](const Result& result) {
    lane.bytes_under_way -= bytes_in_a_queue(*order);
    if (is_large(*order)) {
      lane.large_bytes_under_way -= bytes_repeated(*order);
      if (--large_under_way_[id] == 0) large_under_way_.erase(id);
    }
    finished_(*order, id, result);
  };
  fleet_.submit(id, std::move(request), timers_.now());
}

void Dispatcher::refuse(const Order& order, std::string_view id, Error error) {
  const Result result{{}, {std::move(error)}};
  statistics_.count(result, {});
  finished_(order, id, result);
}

void Dispatcher::refuse_as_busy(const Order& order, std::string_view id) {
  problems_.report_overload("requests come faster than the gateway can answer them, so some get `busy`");
  refuse(order, id, {ErrorCode::busy, "the gateway has too many requests and results waiting"});
}

}  // namespace planar::driver
