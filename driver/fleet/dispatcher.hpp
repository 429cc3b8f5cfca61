// Hands requests to displays, at a pace that neither stalls the event loop nor makes more results than their
// source can take.
//
// A group's request is handed to a few members at a time (a slice), and a request to one display doesn't wait
// for the other members' turns. Each source has a lane and limits of its own, so none holds up another. Each
// display still gets its requests in order, with one exception: only so many displays at a time carry out a
// large request, and a large get that waits for its turn may be passed.
#pragma once

#include <deque>
#include <unordered_map>

#include "driver/fleet/fleet.hpp"
#include "driver/fleet/order.hpp"
#include "driver/fleet/problems.hpp"

namespace planar::driver {

class Dispatcher {
 public:
  // What a source must be able to hold of results that it has yet to pass on.
  static constexpr std::size_t most_bytes_of_results = std::size_t{32} << 20U;

  using Finished = std::function<void(const Order&, std::string_view id, const Result&)>;
  Dispatcher(TimerQueue& timers, Fleet& fleet, Statistics& statistics, Problems& problems, Finished finished)
      : timers_(timers),
        fleet_(fleet),
        statistics_(statistics),
        problems_(problems),
        finished_(std::move(finished)) {}

  // `bytes` gives the size of the results that the source has yet to pass on.
  void mind_backlog_of(Source source, std::function<std::size_t()> bytes) {
    lanes_[source].backlog = std::move(bytes);
  }
  // For a front end that knows of other gateways: whether one of them has members of the group too.
  void ask_about_groups(std::function<bool(std::string_view group)> spans_gateways) {
    spans_gateways_ = std::move(spans_gateways);
  }

  void dispatch(Order order);
  void fleet_changed() { groups_.clear(); }
  void hand_over_everything();

 private:
  struct Members {
    std::vector<std::string> ids;
    std::unordered_map<std::string_view, std::size_t> places;
  };
  struct Job {
    std::shared_ptr<const Order> order{};
    std::shared_ptr<const Members> members{};
    std::uint64_t number = 0;  // in the order of arrival
    bool is_for_group = false;
    bool spans_gateways = false;
    std::size_t bytes = 0;  // the memory that it takes while it waits
    Time since{};
    std::vector<bool> is_served{};
    std::size_t next = 0;  // the first member that has not been served

    bool is_done() const { return next == is_served.size(); }
    void mark_served(std::size_t place);
  };
  struct Lane {
    std::function<std::size_t()> backlog = [] { return 0; };
    std::deque<Job> in_order;
    std::deque<Job> large_gets;
    std::size_t bytes_waiting = 0;          // in those two
    std::size_t bytes_under_way = 0;        // in the displays' queues, with the results to come
    std::size_t large_bytes_under_way = 0;  // the part of that which large requests' results repeat
  };

  static std::shared_ptr<const Members> members_of(std::vector<std::string> ids);
  Job make_job(Order order);
  void enqueue(Job job, std::deque<Job>& queue);
  void catch_up(const std::string& id, const Job& newer);
  void serve_slice();
  bool serve_some(Lane& lane, std::deque<Job>& queue, std::size_t& effort);
  bool must_wait(const Job& job);
  void serve(Job& job, std::size_t place);
  void submit(Job& job, std::size_t place);
  void refuse(const Order& order, std::string_view id, Error error);
  void refuse_as_busy(const Order& order, std::string_view id);

  TimerQueue& timers_;
  Fleet& fleet_;
  Statistics& statistics_;
  Problems& problems_;
  Finished finished_;
  std::function<bool(std::string_view)> spans_gateways_ = [](std::string_view) { return false; };
  std::map<std::string, std::shared_ptr<const Members>> groups_;
  std::map<Source, Lane> lanes_;
  std::uint64_t jobs_ = 0;
  std::map<std::string, int> large_under_way_;  // by display
  Timer next_slice_{timers_, [this] { serve_slice(); }};
};

}  // namespace planar::driver
