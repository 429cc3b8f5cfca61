// Decides which host name is looked up when. Each look-up has a thread until it ends, since getaddrinfo()
// can't be interrupted. Only a few start at once, to spare the name server, but one that hangs soon stops
// counting among those.
#pragma once

#include <deque>
#include <functional>
#include <map>
#include <memory>

#include "protocol/link/open_link.hpp"
#include "protocol/support/time.hpp"

namespace planar::protocol {

struct Lookup {
  std::string host{};
  HostLookup find{};
  std::function<void(Expected<std::vector<std::string>>)> done{};
  // Such a name is likely to hang. It goes last, and leaves some threads and memory to the others.
  bool failed_last_time = false;
};

class LookupQueue {
 public:
  static constexpr std::size_t most_young = 32;
  static constexpr Duration youth = 100ms;
  static constexpr std::size_t most_running = 512;
  static constexpr std::size_t most_running_for_failed_names = 448;

  using Ticket = std::uint64_t;
  // Returns whether the look-up has started. If not, it keeps its place.
  using Start = std::function<bool(Ticket, const std::shared_ptr<Lookup>&)>;

  // One that is destroyed while it waits is never started.
  void add(const std::shared_ptr<Lookup>& lookup);
  void ended(Ticket ticket) { running_.erase(ticket); }
  bool is_any_running() const { return !running_.empty(); }

  // Starts all that may start. Call it after add() and ended(), and at the time that it returns.
  Time advance(Time now, const Start& start);

 private:
  using Waiting = std::deque<std::weak_ptr<Lookup>>;

  bool start_all(Waiting& waiting, std::size_t limit, Time now, const Start& start);
  bool has_too_many_young(Time now) const;

  Waiting usual_;
  Waiting failed_;
  std::map<Ticket, Time> running_;  // each with its start, so the youngest is last
  Ticket next_ticket_ = 0;
};

}  // namespace planar::protocol
