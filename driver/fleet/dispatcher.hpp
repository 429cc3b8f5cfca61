// Hands requests to displays, at a pace that neither stalls the event loop nor loses results to a full
// outbox.
//
// A group's request is handed to a few members at a time (a slice), and a request to one display doesn't wait
// for the other members' turns. Each display still gets its requests in order, with one exception: only so
// many displays at a time carry out a large request, and a large get that waits for its turn may be passed.
#pragma once

#include <deque>
#include <unordered_map>

#include "driver/fleet/fleet.hpp"
#include "driver/request/failure_log.hpp"
#include "mqtt/client/hub.hpp"

namespace planar::mqtt {

class Dispatcher final : public Feature {
 public:
  struct Order {
    std::string id{};                      // of a display or a group
    std::vector<std::string> selection{};  // or else these displays, which are served as a group would be
    driver::Outcome<driver::Request> request{};
    bool spans_gateways = false;
    std::size_t bytes = 0;           // the memory that the order takes while it waits
    std::size_t bytes_repeated = 0;  // of the request id and response topic, which each result repeats
    std::function<void(std::string_view id, const driver::Result&)> on_result{};
  };

  Dispatcher(Hub& hub, driver::Fleet& fleet, driver::Statistics& statistics)
      : hub_(hub), fleet_(fleet), statistics_(statistics) {}

  // Each display that the order names gets exactly one result. The exception is a group's order that comes
  // while too much is waiting: then the group itself gets one `busy`.
  void dispatch(Order order);

  void fleet_changed() override { groups_.clear(); }
  void stopping() override;

 private:
  struct Members {
    std::vector<std::string> ids;
    std::unordered_map<std::string_view, std::size_t> places;
  };
  struct Job {
    std::shared_ptr<const Order> order{};
    std::shared_ptr<const Members> members{};
    bool is_for_group = false;
    bool is_large = false;
    Time since{};
    std::vector<bool> is_served{};
    std::size_t next = 0;  // the first member that has not been served

    bool is_done() const { return next == is_served.size(); }
    bool is_get() const { return order->request && order->request->verb == driver::Request::Verb::get; }
  };

  static std::shared_ptr<const Members> members_of(std::vector<std::string> ids);
  Job make_job(Order order);
  void enqueue(Job job, std::deque<Job>& queue);
  void catch_up(const std::string& id);
  void serve_slice();
  bool serve_some(std::deque<Job>& queue, std::size_t& effort);
  bool must_wait(const Job& job) const;
  void serve(Job& job, std::size_t place);
  void refuse(const Order& order, std::string_view id, driver::Error error);
  void refuse_as_busy(const Order& order);
  void finish(const Order& order, std::string_view id, const driver::Result& result);

  Hub& hub_;
  driver::Fleet& fleet_;
  driver::Statistics& statistics_;
  driver::FailureLog failures_;
  std::map<std::string, std::shared_ptr<const Members>> groups_;
  std::deque<Job> in_order_;
  std::deque<Job> large_gets_;
  std::size_t bytes_waiting_ = 0;
  std::map<std::string, int> large_under_way_;  // by display
  std::size_t bytes_under_way_ = 0;             // the sum of `bytes_repeated` for those requests
  Timer next_slice_{hub_.timers(), [this] { serve_slice(); }};
};

}  // namespace planar::mqtt
