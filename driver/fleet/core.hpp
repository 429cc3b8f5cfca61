// The gateway without its front ends: requests go in, and events and problems come out. MQTT and the web page
// each submit orders and observe it, and know nothing of each other.
#pragma once

#include "driver/fleet/automation.hpp"
#include "driver/fleet/dispatcher.hpp"
#include "driver/fleet/journal.hpp"
#include "driver/fleet/unit_register.hpp"
#include "driver/fleet/unmet_problems.hpp"
#include "driver/request/failure_log.hpp"
#include "driver/state/group_state.hpp"

namespace planar::driver {

class CoreObserver : public Observer {
 public:
  // After a start, a reload or an edit has added, removed and relabelled its displays.
  virtual void fleet_changed() {}
  virtual void problems_changed() {}
  // An event as users get it.
  virtual void noted(const EventPtr& /*event*/) {}
  // For the orders of every source, once the order's own `on_result` has been called.
  virtual void order_answered(const Order& /*order*/, std::string_view /*id*/, const Result& /*result*/) {}
};

class Core {
 public:
  Core(TimerQueue& timers, Environment& environment, Fleet& fleet)
      : timers_(timers), environment_(environment), fleet_(fleet) {
    environment_.observers.insert(environment_.observers.end(), {&unmet_problems_, &units_, &journal_});
  }

  // Add observers before the first configure().
  void add(CoreObserver& observer);

  // `listed_groups` are those that have state. Each must have members. Where a display that leaves has an
  // override, that is released first, and all of this waits for it.
  void configure(std::vector<Settings> displays, std::vector<GroupSettings> listed_groups = {},
                 AgendaPtr agenda = std::make_shared<const Agenda>(), Occasion occasion = Occasion::reload);
  void submit(Order order) { dispatcher_.dispatch(std::move(order)); }
  // Every request that has no result yet gets `cancelled`, and so does each later one.
  void stop();

  TimerQueue& timers() { return timers_; }
  Fleet& fleet() { return fleet_; }
  Problems& problems() { return problems_; }
  Journal& journal() { return journal_; }
  UnitRegister& units() { return units_; }
  Dispatcher& dispatcher() { return dispatcher_; }
  Automation& automation() { return automation_; }
  const Agenda& agenda() const { return *automation_.agenda(); }
  const Environment& environment() const { return environment_; }
  const std::vector<GroupSettings>& listed_groups() const { return listed_groups_; }

 private:
  struct Configuration {
    std::vector<Settings> displays;
    std::vector<GroupSettings> listed_groups;
    AgendaPtr agenda;
    Occasion occasion;
    Time at_the_latest;
  };

  void take_on_configuration();
  void finish(const Order& order, std::string_view id, const Result& result);

  TimerQueue& timers_;
  Environment& environment_;
  Fleet& fleet_;
  std::vector<CoreObserver*> observers_;
  std::vector<GroupSettings> listed_groups_;
  FailureLog failures_;
  Problems problems_{timers_, [this] {
                       for (auto* observer : observers_) observer->problems_changed();
                     }};
  UnmetProblems unmet_problems_{problems_};
  UnitRegister units_{timers_, problems_};
  Journal journal_{timers_, environment_.wall_time, [this](const EventPtr& event) {
                     for (auto* observer : observers_) observer->noted(event);
                   }};
  Dispatcher dispatcher_{timers_, fleet_, environment_.statistics, problems_,
                         std::bind_front(&Core::finish, this)};
  Automation automation_{timers_, environment_, fleet_, problems_};
  std::optional<Configuration> waiting_;
  Timer take_on_{timers_, [this] { take_on_configuration(); }};
};

}  // namespace planar::driver
