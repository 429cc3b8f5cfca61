#include "driver/fleet/core.hpp"

namespace planar::driver {

void Core::add(CoreObserver& observer) {
  observers_.push_back(&observer);
  environment_.observers.push_back(&observer);
}

void Core::configure(std::vector<Settings> displays, std::vector<GroupSettings> listed_groups,
                     AgendaPtr agenda, Occasion occasion) {
  constexpr Duration longest_release = 1min;
  waiting_ = {std::move(displays), std::move(listed_groups), std::move(agenda),
              waiting_ ? std::max(waiting_->occasion, occasion) : occasion, timers_.now() + longest_release};
  take_on_configuration();
}

void Core::take_on_configuration() {
  if (automation_.release_all_but(waiting_->displays) && timers_.now() < waiting_->at_the_latest) {
    take_on_.set_in(50ms);
    return;
  }
  take_on_.cancel();
  auto [displays, listed_groups, agenda, occasion, at_the_latest] = *std::exchange(waiting_, std::nullopt);
  automation_.catch_up();
  fleet_.configure(std::move(displays), timers_.now());
  listed_groups_ = std::move(listed_groups);
  automation_.configure(std::move(agenda));
  dispatcher_.fleet_changed();
  units_.fleet_changed(occasion);
  for (auto* observer : observers_) observer->fleet_changed();
}

void Core::stop() {
  take_on_.cancel();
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
