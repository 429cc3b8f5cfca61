#include "driver/polling/poll_plan.hpp"

#include <algorithm>
#include <span>

namespace planar::driver {
namespace {

constexpr Duration grid = wake_up_grid;
constexpr int intervals_when_sparing = 4;

Time next_multiple(Time after, Duration step) { return Time{(after.time_since_epoch() / step + 1) * step}; }

}  // namespace

PollPlan::PollPlan(Duration fast, Duration full, std::size_t seed)
    : fast_interval_(std::max<Duration>(fast, 1ms)),
      full_interval_(full),
      phase_(grid * static_cast<Duration::rep>(seed % static_cast<std::size_t>(fast / grid + 1)) +
             fast_interval_ * static_cast<Duration::rep>(seed / 1024 % intervals_when_sparing)) {}

void PollPlan::assign(const std::vector<Item>& fast, const std::vector<Item>& slow, std::size_t essential) {
  const auto narrow = [](const std::vector<Item>& items) {
    Items result(items.size());
    std::ranges::transform(items, result.begin(), [](Item item) { return static_cast<std::uint16_t>(item); });
    return result;
  };
  fast_ = narrow(fast);
  slow_ = narrow(slow);
  essential_ = essential;
  always_fast_ = fast_.size();
  stale_.clear();
  next_fast_ = fast_.size();
  next_slow_ = 0;
  slow_at_ = never;
}

void PollPlan::add_to_bursts(const std::vector<Item>& items) {
  const bool is_in_burst = next_fast_ < fast_.size();
  fast_.resize(always_fast_);
  for (const auto item : items) {
    if (std::ranges::count(fast_, item) == 0) fast_.push_back(static_cast<std::uint16_t>(item));
  }
  next_fast_ = is_in_burst ? std::min(next_fast_, fast_.size()) : fast_.size();
}

void PollPlan::set_pace(Pace pace, Time now) {
  pace_ = pace;
  // The first burst is due at once. That would read for thousands of displays what they are waiting to read.
  if (pace == Pace::waiting && burst_at_ == long_ago) burst_at_ = next_burst(now);
}

bool PollPlan::next_stale_is_essential() const {
  return !stale_.empty() && (std::ranges::count(fast_, stale_.front()) > 0 ||
                             std::ranges::count(std::span(slow_).first(essential_), stale_.front()) > 0);
}

bool PollPlan::has(Item item) const {
  return std::ranges::count(fast_, item) + std::ranges::count(slow_, item) > 0;
}

void PollPlan::refresh(Item item) {
  if (std::ranges::count(stale_, item) > 0) return;
  const bool urgent = std::ranges::count(fast_, item) > 0;
  stale_.insert(urgent ? stale_.begin() : stale_.end(), static_cast<std::uint16_t>(item));
}

void PollPlan::refresh_all() {
  stale_.assign(fast_.begin() + 1, fast_.end());
  stale_.insert(stale_.end(), slow_.begin(), slow_.end());
}

std::optional<PollPlan::Item> PollPlan::due(Time now, bool power_only) {
  if (power_only && next_fast_ > 0) next_fast_ = fast_.size();
  if (next_fast_ == fast_.size() && now >= burst_at_) {
    next_fast_ = 0;
    burst_at_ = next_burst(now);
  }
  if (slow_at_ == never && !slow_.empty() && pace_ != Pace::waiting)
    slow_at_ = now + full_interval_ / std::ssize(slow_);

  // On a slow line, each burst may be due before the last has ended. One stale or slow item is then read
  // between two bursts, so that those are not starved.
  const bool in_burst = next_fast_ < fast_.size();
  if (!power_only && (others_turn_ || !in_burst)) {
    if (const auto other = other_due(now)) return other;
  }
  others_turn_ = false;
  return in_burst ? std::optional<Item>{fast_[next_fast_]} : std::nullopt;
}

void PollPlan::done(Item item, Time now) {
  if (now >= refresh_after_) std::erase(stale_, item);
  others_turn_ = false;
  if (next_fast_ < fast_.size() && fast_[next_fast_] == item) {
    others_turn_ = ++next_fast_ == fast_.size() && now >= burst_at_;
  } else if (now >= slow_at_ && slow_[next_slow_] == item) {
    const auto step = full_interval_ / std::ssize(slow_);
    next_slow_ = (next_slow_ + 1) % slow_.size();
    // Slow reads that a busy line delayed are caught up on, but only by a second or one step, whichever is
    // longer. Otherwise a night in standby would be followed by a flood of them.
    slow_at_ = std::max(slow_at_, now - std::max<Duration>(step, 1s)) + step;
  }
}

Time PollPlan::next_due(bool power_only) const {
  if (power_only || pace_ == Pace::waiting) return burst_at_;
  return std::min({burst_at_, slow_due(), stale_.empty() ? never : refresh_after_});
}

std::optional<PollPlan::Item> PollPlan::other_due(Time now) const {
  if (pace_ == Pace::waiting) return std::nullopt;
  if (!stale_.empty() && now >= refresh_after_) return stale_.front();
  if (now >= slow_due()) return slow_[next_slow_];
  return std::nullopt;
}

Time PollPlan::next_burst(Time now) const {
  const auto interval = pace_ == Pace::usual ? fast_interval_ : intervals_when_sparing * fast_interval_;
  return next_multiple(now - phase_ % interval, interval) + phase_ % interval;
}

Time PollPlan::slow_due() const { return slow_at_ == never ? never : next_multiple(slow_at_, grid); }

}  // namespace planar::driver
