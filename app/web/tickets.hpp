// The page's requests. A browser has only six connections to a host, so none may wait for a display. Each
// request carries a ticket and is answered at once, and its results go out with the events.
//
// A ticket also keeps a request from being carried out late, twice, or ahead of an earlier one.
#pragma once

#include <deque>
#include <map>
#include <vector>

#include "app/web/http.hpp"
#include "protocol/support/random_token.hpp"
#include "protocol/support/timer_queue.hpp"

namespace planar::app {

// The header X-Ticket has these, with spaces between them.
struct Ticket {
  std::string run;                 // of the gateway, as the page last heard
  Duration made{};                 // by that run's clock
  std::string id;                  // which the page chose
  std::vector<std::string> after;  // the ids of any that must have arrived first

  static std::optional<Ticket> parse(std::string_view header);
};

class Tickets {
 public:
  static constexpr Duration longest_way = 5s;
  // A page that reloads or reconnects is sent these again.
  static constexpr Duration results_are_kept = 2min;
  static constexpr std::size_t most_bytes_kept = std::size_t{8} << 20U;
  static constexpr std::size_t most_tickets = 10'000;

  Tickets(TimerQueue& timers, std::function<void()> on_result)
      : timers_(timers), on_result_(std::move(on_result)) {}

  static HttpResponse accepted() { return {202, "application/json", "{}\n"}; }
  // Empty where the request is to be carried out, and `count` results are then awaited. Otherwise the
  // response.
  std::optional<HttpResponse> open(const Ticket& ticket, std::size_t count);
  // `json` stands for `count` results.
  void add_result(const std::string& id, std::string json, std::size_t count = 1);

  // A JSON list of some of the results from the number `next` on, which it moves past them. Empty if there
  // are none.
  std::string results_from(std::uint64_t& next) const;
  // The run, its time, and the tickets that await results. So a page can tell that a request never arrived.
  std::string clock_json() const;

 private:
  struct Entry {
    std::size_t awaited = 0;
    Time last_news{};
  };
  struct Result {
    Time time{};
    std::string json;
  };

  void drop_oldest_result();
  void forget_the_old();

  TimerQueue& timers_;
  std::function<void()> on_result_;
  std::string run_ = random_token();
  Time start_ = timers_.now();
  std::map<std::string, Entry> tickets_;  // by id
  std::deque<Result> results_;
  std::uint64_t results_dropped_ = 0;
  std::size_t bytes_kept_ = 0;
  Timer forget_{timers_, [this] { forget_the_old(); }};
};

}  // namespace planar::app
