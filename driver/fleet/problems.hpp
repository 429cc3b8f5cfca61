// What is wrong just now and needs a person. Each problem is logged when it starts and when it ends, and is
// listed in the gateway's info in between.
#pragma once

#include <functional>
#include <map>

#include "protocol/support/timer_queue.hpp"
#include "protocol/support/fault_log.hpp"

namespace planar::mqtt {

// Users' automations depend on these codes. docs/monitoring.md lists them.
namespace problem {
inline constexpr std::string_view client_id_shared = "client_id_shared";
inline constexpr std::string_view display_shared = "display_shared";
inline constexpr std::string_view group_shared = "group_shared";
inline constexpr std::string_view inventory_empty = "inventory_empty";
inline constexpr std::string_view message_too_large = "message_too_large";
inline constexpr std::string_view name_shared = "name_shared";
inline constexpr std::string_view not_listening = "not_listening";
inline constexpr std::string_view not_passed_on = "not_passed_on";
inline constexpr std::string_view not_retained = "not_retained";
inline constexpr std::string_view old_request = "old_request";
inline constexpr std::string_view overloaded = "overloaded";
inline constexpr std::string_view publish_refused = "publish_refused";
inline constexpr std::string_view qos_unsupported = "qos_unsupported";
inline constexpr std::string_view reload_refused = "reload_refused";
inline constexpr std::string_view response_refused = "response_refused";
inline constexpr std::string_view subscription_refused = "subscription_refused";
}  // namespace problem

struct Problem {
  std::string_view code{};
  std::string message{};  // the cause, what users lose, and what to change
};

class Problems {
 public:
  explicit Problems(
      const TimerQueue& timers, std::function<void()> on_change = [] {})
      : timers_(timers), on_change_(std::move(on_change)) {}

  // One cause often shows in many places, such as several topics, and `subject` names the place. The problem
  // keeps the message of its oldest subject, and lasts until all of its subjects are resolved.
  void report(Problem problem, std::string_view subject = {});
  // For a problem that the caller logs itself.
  void report_unlogged(Problem problem, std::string_view subject = {});
  // The same, for a problem that has no subjects. Its message takes the place of any earlier one.
  void replace_unlogged(Problem problem);
  void resolve(std::string_view code, std::string_view subject = {});

  bool has(std::string_view code) const;
  std::vector<Problem> list() const;

 private:
  struct Sighting {
    std::string subject;
    std::string message;
  };
  struct Entry {
    std::vector<Sighting> sightings;
    log::FaultLog log;
  };

  const TimerQueue& timers_;
  std::function<void()> on_change_;
  std::map<std::string_view, Entry> entries_;  // by code
};

}  // namespace planar::mqtt
