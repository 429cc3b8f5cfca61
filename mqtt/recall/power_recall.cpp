#include "mqtt/recall/power_recall.hpp"

#include "mqtt/api/payloads.hpp"

namespace planar::mqtt {
namespace {

using driver::EarlierPower;
using driver::Status;

// A replay may be lost, so a display that still looks offline is asked about again.
constexpr int asks_about_a_silent_display = 2;
constexpr Duration time_to_gather_statuses = 250ms;

std::optional<EarlierPower> earlier_power_in(std::string_view payload) {
  if (payload == "OFF") return EarlierPower::said_off;
  if (payload == name_of(Status::asleep)) return EarlierPower::asleep;
  if (payload == name_of(Status::offline)) return EarlierPower::offline;
  return std::nullopt;
}

}  // namespace

// A lost connection has dropped the asks that were under way.
void PowerRecall::ready() {
  for (const auto* display : fleet_.displays()) {
    if (entries_.at(display).is_waiting) ask_about(*display);
  }
}

void PowerRecall::received(const Message& message) {
  if (!message.replayed) return;
  const auto earlier = earlier_power_in(message.payload);
  const auto id = topics_.id_in(message.topic);
  const auto* display = earlier ? fleet_.find(id) : nullptr;
  if (!display) return;
  // Once this run has published a status, an `offline` may be its own.
  if (earlier == EarlierPower::offline && entries_.at(display).status) return;
  if (message.topic ==
      (earlier == EarlierPower::said_off ? topics_.state(id, protocol::power_code) : topics_.status(id)))
    fleet_.recall_power(id, *earlier);
}

std::optional<Message> PowerRecall::next_in_backlog() {
  // Counts that left out the displays still being sought would dip at each start, and set off alerts.
  if (!std::exchange(census_is_due_, false) || !census_.is_complete()) return std::nullopt;
  const auto payload = census_payload(census_);
  if (std::exchange(sent_census_, payload) == payload) return std::nullopt;
  return retained_message(topics_.gateway_displays(), payload);
}

void PowerRecall::publish_topic(const std::string& topic, std::string_view /*id*/) {
  if (topic == topics_.gateway_displays()) census_changed(true);
}

void PowerRecall::display_added(const driver::DisplayState& display) {
  census_.add(entries_[&display].status);
  census_changed(false);
}

void PowerRecall::display_removed(const driver::DisplayState& display) {
  census_.remove(entries_.extract(&display).mapped().status);
  census_changed(false);
}

void PowerRecall::status_changed(const driver::DisplayState& display) {
  auto& entry = entries_.at(&display);
  const auto status = display.status();
  const bool may_be_asleep = status == Status::offline && !display.value(display.profile().power());
  // An old status of `offline` outweighs an old POW of OFF, and may come after it.
  const bool may_be_lost = entry.is_waiting && !driver::is_powered(status) && status != Status::standby;
  const bool needs_last_run =
      may_be_asleep || may_be_lost || (asks_for_snapshots_ && !driver::is_powered(status));
  if (entry.status || !needs_last_run) {
    settle(display);
  } else if (!std::exchange(entry.is_waiting, true) && hub_.is_ready()) {
    ask_about(display);
  }
}

void PowerRecall::ask_about(const driver::DisplayState& display) {
  const auto& id = display.id();
  ReplayReader::Ask ask{{topics_.state(id, protocol::power_code), topics_.status(id)},
                        [this, id](auto) { answered(id, false); },
                        [this, id] { answered(id, true); }};
  if (asks_for_snapshots_) ask.filters.push_back(topics_.snapshot(id));
  ++entries_.at(&display).asks;
  hub_.reader().ask(std::move(ask));
}

void PowerRecall::answered(const std::string& id, bool is_final) {
  const auto* display = fleet_.find(id);
  if (!display || !entries_.at(display).is_waiting) return;
  if (!is_final && display->status() == Status::offline &&
      entries_.at(display).asks < asks_about_a_silent_display) {
    ask_about(*display);
  } else {
    settle(*display);
  }
}

void PowerRecall::settle(const driver::DisplayState& display) {
  auto& entry = entries_.at(&display);
  entry.is_waiting = false;
  census_.remove(std::exchange(entry.status, display.status()));
  census_.add(entry.status);
  census_changed(false);
  hub_.emit(&Feature::status_settled, display);
}

void PowerRecall::census_changed(bool must_resend) {
  if (must_resend) sent_census_.clear();
  gather_.set_within(time_to_gather_statuses);
}

}  // namespace planar::mqtt
