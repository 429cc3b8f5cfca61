#include "driver/polling/read_permit.hpp"

#include <algorithm>
#include <span>
#include <utility>

namespace planar::driver {
namespace {

// After this long a permit stops counting against the limit. A display that takes longer is on a slow line
// and costs the gateway little, so it reads on without keeping others waiting.
constexpr Duration longest_count = 5s;
// Likewise for a first contact, which takes this long only with a display that is silent or slow.
constexpr Duration longest_count_of_a_contact = 250ms;

}  // namespace

bool ReadPermits::are_awaited() const { return !std::ranges::all_of(queues_, &Queue::empty); }

bool ReadPermits::are_awaited_before(Purpose purpose) const {
  return !std::ranges::all_of(std::span(queues_).first(static_cast<std::size_t>(purpose)), &Queue::empty);
}

void ReadPermits::set_throttled(bool throttled) {
  if (std::exchange(is_throttled_, throttled) && !throttled) hand_out();
}

bool ReadPermits::has_room_for(Purpose purpose) const {
  const bool gets_a_quarter = is_throttled_ && purpose == Purpose::rest;
  return in_use_ < (gets_a_quarter ? (most_at_once + 3) / 4 : most_at_once);
}

void ReadPermits::hand_out() {
  for (const auto purpose : {Purpose::contact, Purpose::essentials, Purpose::rest}) {
    for (auto& queue = queue_for(purpose); !queue.empty() && has_room_for(purpose); queue.pop_front()) {
      ++in_use_;
      queue.front()->stage_ = ReadPermit::Stage::handed_over;
      queue.front()->granted_();
    }
  }
}

void ReadPermit::ask(Purpose purpose, Time now) {
  const auto before = std::exchange(purpose_, purpose);
  if (stage_ == Stage::waiting && purpose != before) {
    auto& queue = permits_.queue_for(purpose);
    queue.splice(queue.end(), permits_.queue_for(before), place_);
    permits_.hand_out();
  } else if (purpose > before) {
    const bool must_yield = stage_ == Stage::counted && permits_.are_awaited_before(purpose);
    if (must_yield || (stage_ == Stage::overdue && before == Purpose::contact)) leave(Stage::none);
  }
  if (stage_ == Stage::none && permits_.has_room_for(purpose)) {
    ++permits_.in_use_;
    stage_ = Stage::handed_over;
  } else if (stage_ == Stage::none) {
    auto& queue = permits_.queue_for(purpose);
    place_ = queue.insert(queue.end(), this);
    stage_ = Stage::waiting;
    has_waited_ = true;
  }
  keep(now);
}

void ReadPermit::keep(Time now) {
  if (stage_ == Stage::handed_over) {
    stage_ = Stage::counted;
    granted_at_ = now;
  } else if (stage_ == Stage::counted && now >= deadline()) {
    leave(Stage::overdue);
  }
}

Time ReadPermit::deadline() const {
  if (stage_ != Stage::counted) return stage_ == Stage::handed_over ? long_ago : never;
  return granted_at_ + (purpose_ == Purpose::contact ? longest_count_of_a_contact : longest_count);
}

void ReadPermit::give_back() {
  leave(Stage::none);
  has_waited_ = false;
}

void ReadPermit::leave(Stage next) {
  const auto left = std::exchange(stage_, next);
  if (left == Stage::waiting) permits_.queue_for(purpose_).erase(place_);
  if (left != Stage::handed_over && left != Stage::counted) return;
  --permits_.in_use_;
  permits_.hand_out();
}

}  // namespace planar::driver
