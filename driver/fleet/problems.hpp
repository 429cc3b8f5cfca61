// What is wrong just now and needs a person. Each problem is logged when it starts and when it ends, and is
// listed in the gateway's info in between.
#pragma once

#include <functional>
#include <map>

#include "protocol/support/fault_log.hpp"
#include "protocol/support/timer_queue.hpp"

namespace planar::driver {

// Users' automations depend on these codes. docs/monitoring.md lists them.
namespace problem {
inline constexpr std::string_view broker_slow = "broker_slow";
inline constexpr std::string_view client_id_shared = "client_id_shared";
inline constexpr std::string_view display_moved = "display_moved";
inline constexpr std::string_view display_shared = "display_shared";
inline constexpr std::string_view entry_disabled = "entry_disabled";
inline constexpr std::string_view feedback_loop = "feedback_loop";
inline constexpr std::string_view group_shared = "group_shared";
inline constexpr std::string_view inventory_empty = "inventory_empty";
inline constexpr std::string_view message_too_large = "message_too_large";
inline constexpr std::string_view name_shared = "name_shared";
inline constexpr std::string_view not_acknowledged = "not_acknowledged";
inline constexpr std::string_view not_as_wanted = "not_as_wanted";
inline constexpr std::string_view not_listening = "not_listening";
inline constexpr std::string_view not_passed_on = "not_passed_on";
inline constexpr std::string_view not_retained = "not_retained";
inline constexpr std::string_view old_request = "old_request";
inline constexpr std::string_view overloaded = "overloaded";
inline constexpr std::string_view publish_refused = "publish_refused";
inline constexpr std::string_view qos_unsupported = "qos_unsupported";
inline constexpr std::string_view reload_refused = "reload_refused";
inline constexpr std::string_view response_refused = "response_refused";
inline constexpr std::string_view site_unreadable = "site_unreadable";
inline constexpr std::string_view store_failed = "store_failed";
inline constexpr std::string_view subscription_refused = "subscription_refused";
inline constexpr std::string_view wrong_display = "wrong_display";
}  // namespace problem

struct Problem {
  std::string_view code{};
  std::string message{};  // the cause, what users lose, and what to change
};

class Problems {
 public:
  explicit Problems(
      TimerQueue& timers, std::function<void()> on_change = [] {})
      : timers_(timers), on_change_(std::move(on_change)) {}

  // One cause often shows in many places, such as several topics, and `subject` names the place. The problem
  // keeps the message of its oldest subject, and lasts until all of its subjects are resolved. The caller
  // bounds their number.
  void report(Problem problem, std::string_view subject = {});
  // For a problem that the caller logs itself.
  void report_unlogged(Problem problem, std::string_view subject = {});
  // The same, for a problem that has no subjects. Its message takes the place of any earlier one.
  void replace_unlogged(Problem problem);
  // For a cause whose end can't be seen. The problem is listed until there has been no such call for `calm`.
  void report_until_calm(Problem problem, Duration calm);
  void report_overload(std::string_view what);
  void resolve(std::string_view code, std::string_view subject = {});

  bool has(std::string_view code) const;
  std::vector<Problem> list() const;

 private:
  struct Entry {
    std::map<std::uint64_t, std::string> messages;               // the oldest first
    std::map<std::string, std::uint64_t, std::less<>> subjects;  // each with its message's key
    Time calm_at = never;
    log::FaultLog log;
  };

  void resolve_the_calm();

  TimerQueue& timers_;
  std::function<void()> on_change_;
  std::map<std::string_view, Entry> entries_;  // by code
  std::uint64_t reports_ = 0;
  Timer calm_{timers_, [this] { resolve_the_calm(); }};
};

}  // namespace planar::driver
