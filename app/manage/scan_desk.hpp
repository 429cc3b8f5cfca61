// Runs one scan at a time, tells its client of the progress, and ends it when that client asks or leaves.
#pragma once

#include "app/manage/background.hpp"
#include "app/manage/finder.hpp"
#include "protocol/support/timer_queue.hpp"

namespace planar::app {

class ScanDesk {
 public:
  // `scans` runs one at once, so a scan waits until one that was cancelled has let go of its ports.
  ScanDesk(TimerQueue& timers, Background& scans) : timers_(timers), scans_(scans) {}
  ~ScanDesk();

  void start(std::shared_ptr<Finder> finder, protocol::Json body, const HttpRequest& request,
             const ResponderPtr& responder);
  // Returns whether there was one.
  bool cancel();

 private:
  struct Progress;
  struct Scan;

  void show_progress();
  void finish(HttpResponse response);

  TimerQueue& timers_;
  Background& scans_;
  std::shared_ptr<Scan> scan_;
  Timer tick_{timers_, [this] { show_progress(); }};
};

}  // namespace planar::app
