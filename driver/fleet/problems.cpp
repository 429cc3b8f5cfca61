#include "driver/fleet/problems.hpp"

#include <algorithm>

#include <fmt/core.h>

namespace planar::mqtt {
namespace {

constexpr std::size_t most_sightings = 256;

}  // namespace

void Problems::report(Problem problem, std::string_view subject) {
  if (!has(problem.code)) entries_[problem.code].log.failed(problem.message, timers_.now());
  report_unlogged(std::move(problem), subject);
}

void Problems::report_unlogged(Problem problem, std::string_view subject) {
  auto& sightings = entries_[problem.code].sightings;
  if (sightings.size() == most_sightings || std::ranges::count(sightings, subject, &Sighting::subject) > 0)
    return;
  sightings.push_back({std::string(subject), std::move(problem.message)});
  if (sightings.size() == 1) on_change_();
}

void Problems::replace_unlogged(Problem problem) {
  auto& sightings = entries_[problem.code].sightings;
  if (!sightings.empty() && sightings.front().message == problem.message) return;
  sightings.clear();
  report_unlogged(std::move(problem));
}

void Problems::resolve(std::string_view code, std::string_view subject) {
  if (!has(code)) return;
  auto& [sightings, log] = entries_[code];
  const bool was_listed = sightings.front().subject == subject;
  std::erase_if(sightings, [&](const Sighting& sighting) { return sighting.subject == subject; });
  if (sightings.empty()) log.recovered(fmt::format("the problem {} is over", code));
  if (was_listed) on_change_();
}

bool Problems::has(std::string_view code) const {
  const auto found = entries_.find(code);
  return found != entries_.end() && !found->second.sightings.empty();
}

std::vector<Problem> Problems::list() const {
  std::vector<Problem> problems;
  for (const auto& [code, entry] : entries_) {
    if (!entry.sightings.empty()) problems.push_back({code, entry.sightings.front().message});
  }
  return problems;
}

}  // namespace planar::mqtt
