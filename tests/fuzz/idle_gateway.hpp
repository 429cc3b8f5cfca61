// A gateway with its web site, whose displays never answer, and whose clock stands still.
#pragma once

#include "app/web/site.hpp"
#include "tests/store/posted_steps.hpp"

namespace planar::testing {

class IdleGateway {
 public:
  IdleGateway() { add_displays(); }

  app::WebSite& site() { return site_; }

  // Passes on the requests that were made, and cancels those that reach a display's queue. Returns whether
  // any did.
  bool cancel_requests() {
    let_work_finish();
    if (fleet_.requests_waiting() == 0) return false;
    core_.configure({});
    let_work_finish();
    add_displays();
    return true;
  }

  // Runs the timers that are due, and what the store has been asked.
  void let_work_finish() {
    posted_.await(archivist_.store());
    while (timers_.next() <= now) timers_.run_due();
  }

 private:
  static constexpr Time now = Time{} + 1000h;

  struct NoLine final : driver::LineRunner {
    void wake() override {}
    void wake_soon() override {}
  };
  void add_displays() {
    core_.configure({{.id = "a", .address = {"192.0.2.1", 23}, .groups = {"all"}},
                     {.id = "b", .address = {"192.0.2.2", 23}, .groups = {"all"}}});
  }

  driver::Environment environment_;
  driver::Fleet fleet_{environment_, [](driver::Line&) { return std::make_unique<NoLine>(); }};

  TimerQueue timers_{[] { return now; }};
  driver::Core core_{timers_, environment_, fleet_};
  app::EventFeed feed_{core_};
  PostedSteps posted_;
  app::Archivist archivist_{core_, posted_.post(), {}};
  app::Api api_{core_, feed_, archivist_};
  app::WebSite site_{{}, timers_, api_};
};

}  // namespace planar::testing
