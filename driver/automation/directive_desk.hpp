// Carries out the requests that have directives, and gives each its one result.
//
// An override or a pause stands once it is taken, whether or not the display can be reached, so its result is
// ok. That result waits until the change is stored and the display has been given what it can take, so that a
// script can rely on both.
#pragma once

#include "driver/automation/directives.hpp"
#include "driver/request/request_queue.hpp"

namespace planar::driver {

class DirectiveDesk {
 public:
  class Host {
   public:
    virtual ~Host() = default;
    // The errors that a request would get as it arrives.
    virtual std::vector<Error> check(const Request& request) = 0;
    virtual void enqueue(Request request) = 0;
    virtual void finish(const QueuedRequest& queued, const Result& result) = 0;
    // Whether it is off and silent, with no power-on on its way.
    virtual bool is_asleep() const = 0;
    virtual const Docket* docket() const = 0;
  };

  DirectiveDesk(const DisplayState& state, Host& host) : state_(state), host_(host) {}

  // `docket` may be null.
  void take(QueuedRequest queued, Docket* docket, bool trusts_clock);
  // What the gateway has written, or been refused, while requests wait.
  void note_write(const Result& result);
  bool has_waiting() const { return !waiting_.empty(); }
  Time deadline() const { return waiting_.empty() ? never : waiting_.front().queued.since + longest_wait; }
  // Answers those whose deadline is not after `time`.
  void answer_until(Time time);

 private:
  // Within the time that any request may take.
  static constexpr Duration longest_wait = 25s;

  struct Waiting {
    QueuedRequest queued;
    Result result;
    ScenePtr scene;  // of its override
    std::vector<std::string> to_read;
  };

  Result carry_out(const Directives& directives, const QueuedRequest& queued, Docket& docket) const;
  void add_state(Result& result, std::string_view command) const;
  void add_scene(Request& request, const ScenePtr& scene, Result& result, Docket& docket);

  const DisplayState& state_;
  Host& host_;
  std::list<Waiting> waiting_;
};

}  // namespace planar::driver
