// A gateway with its web site, whose displays never answer, and whose clock stands still.
#pragma once

#include "app/web/site.hpp"

namespace planar::testing {

class IdleGateway {
 public:
  IdleGateway() { add_displays(); }

  app::WebSite& site() { return site_; }

  // Passes on the requests that were made, and cancels those that reach a display's queue. Returns whether
  // any did.
  bool cancel_requests() {
    run_timers();
    if (fleet_.requests_waiting() == 0) return false;
    core_.configure({});
    run_timers();
    add_displays();
    return true;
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
  void run_timers() {
    while (timers_.next() <= now) timers_.run_due();
  }

  driver::Environment environment_;
  driver::Fleet fleet_{environment_, [](driver::Line&) { return std::make_unique<NoLine>(); }};

  TimerQueue timers_{[] { return now; }};
  driver::Core core_{timers_, environment_, fleet_};
  app::EventFeed feed_{core_};
  // What the store's thread has for the loop is dropped, as for a disk that hangs.
  app::Archivist archivist_{core_, [](const std::function<void()>&) {}, {}};
  app::Api api_{core_, feed_, archivist_};
  app::WebSite site_{{}, timers_, api_};
};

}  // namespace planar::testing
