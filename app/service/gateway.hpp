// The running gateway: the core and its front ends, wired up from a configuration.
#pragma once

#include "app/service/broker_side.hpp"
#include "app/service/servers.hpp"
#include "app/service/state_side.hpp"
#include "protocol/support/loop_timers.hpp"

namespace planar::app {

class Gateway {
 public:
  Gateway(boost::asio::io_context& io, Config config);

  // Throws UsageError, with nothing changed, where the new configuration can't be taken on.
  void reload(Config config);
  // Lists `message` among the problems, in place of any earlier refusal, until a reload succeeds.
  void report_refused_reload(const std::string& message);
  void stop(std::function<void()> done);

 private:
  void check_for_changes_that_need_a_restart(const Config& config) const;
  void report_aliases(const std::vector<std::string>& messages);
  void apply(Config config);

  Config config_;  // without its displays, which the fleet has
  LoopTimers timers_;
  driver::Environment environment_;
  driver::Fleet fleet_;
  driver::Core core_{timers_, environment_, fleet_};
  EventFeed feed_{core_};
  std::optional<StateFolder> state_folder_;
  Archivist archivist_;
  Api api_{core_, feed_, archivist_};
  std::optional<BrokerSide> broker_;
  std::optional<StateSide> state_;
  Servers servers_;
};

}  // namespace planar::app
