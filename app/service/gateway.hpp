// The running gateway: the core and its front ends, wired up from a configuration.
#pragma once

#include "app/manage/manage_routes.hpp"
#include "app/service/broker_side.hpp"
#include "app/service/servers.hpp"
#include "app/service/state_side.hpp"
#include "protocol/support/loop_timers.hpp"

namespace planar::app {

class Gateway {
 public:
  // `doctor_options` are those that give `doctor` this gateway's broker.
  Gateway(boost::asio::io_context& io, Config config, std::vector<std::string> doctor_options);

  // Calls `load` on another thread, in turn with the page's edits. Call reload() from within `done`.
  void load_in_turn(std::function<Expected<Config>()> load, std::function<void(Expected<Config>)> done);
  // Throws UsageError, with nothing changed, where the new configuration can't be taken on.
  void reload(Config config);
  // Lists `message` among the problems, in place of any earlier refusal, until a reload succeeds.
  void report_refused_reload(const std::string& message);
  void stop(std::function<void()> done);

 private:
  void check_for_changes_that_need_a_restart(const Config& config) const;
  void report_aliases(const std::vector<std::string>& messages);
  void apply(Config config, driver::Occasion occasion);
  SiteDesk::Host as_host();

  Config config_;          // without its displays, which the fleet has
  ManageThreads threads_;  // all else has ended by the time that it waits for them
  LoopTimers timers_;
  driver::Environment environment_;
  driver::Fleet fleet_;
  driver::Core core_{timers_, environment_, fleet_};
  EventFeed feed_{core_};
  std::optional<StateFolder> state_folder_;
  Archivist archivist_;
  SiteDesk desk_{core_, threads_.turns, as_host()};
  ManageRoutes manage_routes_;
  Api api_{core_, feed_, archivist_, &manage_routes_};
  std::optional<BrokerSide> broker_;
  std::optional<StateSide> state_;
  Servers servers_;
};

}  // namespace planar::app
