#include "driver/fleet/core.hpp"

namespace planar::driver {

void Core::add(CoreObserver& observer) {
  observers_.push_back(&observer);
  environment_.observers.push_back(&observer);
}

void Core::configure(std::vector<Settings> displays, std::vector<GroupSettings> listed_groups) {
  fleet_.configure(std::move(displays), timers_.now());
  listed_groups_ = std::move(listed_groups);
  dispatcher_.fleet_changed();
  units_.fleet_changed();
  for (auto* observer : observers_) observer->fleet_changed();
}

void Core::stop() {
  fleet_.stop(timers_.now());
  dispatcher_.hand_over_everything();
  journal_.end_all_runs();
}

void Core::finish(const Order& order, std::string_view id, const Result& result) {
  failures_.note(id, result, timers_.now());
  // A request that a newer one replaced has not failed in anybody's eyes.
  const auto* display =
      result.ok() || result.errors.front().code == ErrorCode::superseded ? nullptr : fleet_.find(id);
  if (display) display->tell(failure_event(display->id(), {order.source, order.by}, result));
  order.on_result(id, result);
  for (auto* observer : observers_) observer->order_answered(order, id, result);
}

}  // namespace planar::driver
