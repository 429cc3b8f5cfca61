#include "driver/fleet/change_lines.hpp"

#include <algorithm>

#include "protocol/support/log.hpp"

namespace planar::driver {
namespace {

// The members of a group answer one by one.
constexpr Duration wait_for_the_next_member = 2s;
constexpr Duration longest_tally = 30s;
constexpr std::size_t most_tallies = 64;

std::string origin_of(const Event& event) {
  return event.origin.source == Source::display ? "the display"
                                                : origin_text(name_of(event.origin.source), event.origin.by);
}

}  // namespace

std::string origin_text(std::string_view source, std::string_view by) {
  return by.empty() ? std::string(source) : fmt::format("{} ({})", source, by);
}

void ChangeLines::log(const Event& change) {
  if (change.origin.group.empty()) {
    log::info("{}: {} went from {} to {}, by {}", change.id, change.command, protocol::text_of(change.from),
              protocol::text_of(change.to), origin_of(change));
    return;
  }
  if (tallies_.size() == most_tallies) flush();
  if (tallies_.empty()) first_at_ = timers_.now();
  auto tally = std::ranges::find_if(tallies_, [&](const Tally& each) {
    return each.first.origin == change.origin && each.first.command == change.command &&
           each.first.to == change.to;
  });
  if (tally == tallies_.end()) tally = tallies_.insert(tally, {change});
  tally->displays.insert(change.id);
  flush_.set(std::min(timers_.now() + wait_for_the_next_member, first_at_ + longest_tally));
}

void ChangeLines::flush() {
  for (const auto& [first, displays] : std::exchange(tallies_, {})) {
    log::info(
        "{}: {} went to {} on {}, by {}", first.origin.group, first.command, protocol::text_of(first.to),
        displays.size() == 1 ? first.id : fmt::format("{} displays", displays.size()), origin_of(first));
  }
}

}  // namespace planar::driver
