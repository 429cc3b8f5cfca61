#include "driver/fleet/problems.hpp"

#include <fmt/format.h>

namespace planar::driver {

void Problems::report(Problem problem, std::string_view subject) {
  if (!has(problem.code)) entries_[problem.code].log.failed(problem.message, timers_.now());
  report_unlogged(std::move(problem), subject);
}

void Problems::report_unlogged(Problem problem, std::string_view subject) {
  auto& entry = entries_[problem.code];
  if (!entry.subjects.emplace(subject, ++reports_).second) return;
  entry.messages[reports_] = std::move(problem.message);
  if (entry.messages.size() == 1) on_change_();
}

void Problems::replace_unlogged(Problem problem) {
  auto& entry = entries_[problem.code];
  if (has(problem.code) && entry.messages.begin()->second == problem.message) return;
  entry.messages.clear();
  entry.subjects.clear();
  report_unlogged(std::move(problem));
}

void Problems::report_until_calm(Problem problem, Duration calm) {
  calm_.set_by(entries_[problem.code].calm_at = timers_.now() + calm);
  report(std::move(problem));
}

void Problems::report_overload(std::string_view what) {
  report_until_calm(
      {problem::overloaded, fmt::format("{}; find the client that floods it, and slow it down", what)}, 1min);
}

void Problems::resolve(std::string_view code, std::string_view subject) {
  if (!has(code)) return;
  auto& entry = entries_[code];
  const auto found = entry.subjects.find(subject);
  if (found == entry.subjects.end()) return;
  const bool was_listed = entry.messages.begin()->first == found->second;
  entry.messages.erase(found->second);
  entry.subjects.erase(found);
  if (entry.messages.empty()) entry.log.recovered(fmt::format("the problem {} is over", code));
  if (was_listed) on_change_();
}

bool Problems::has(std::string_view code) const {
  const auto found = entries_.find(code);
  return found != entries_.end() && !found->second.messages.empty();
}

std::vector<Problem> Problems::list() const {
  std::vector<Problem> problems;
  for (const auto& [code, entry] : entries_) {
    if (!entry.messages.empty()) problems.push_back({code, entry.messages.begin()->second});
  }
  return problems;
}

void Problems::resolve_the_calm() {
  for (auto& [code, entry] : entries_) {
    if (entry.calm_at <= timers_.now()) {
      entry.calm_at = never;
      resolve(code);
    }
    calm_.set_by(entry.calm_at);
  }
}

}  // namespace planar::driver
