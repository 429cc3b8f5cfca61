#include "mqtt/recall/power_recall.hpp"

namespace planar::mqtt {
namespace {

using driver::EarlierPower;
using driver::Status;

// A replay may be lost, so a display that still looks offline is asked about again.
constexpr int asks_about_a_silent_display = 2;

std::optional<EarlierPower> earlier_power_in(std::string_view payload) {
  if (payload == "OFF") return EarlierPower::said_off;
  if (payload == name_of(Status::asleep)) return EarlierPower::asleep;
  if (payload == name_of(Status::offline)) return EarlierPower::offline;
  return std::nullopt;
}

}  // namespace

void PowerRecall::received(const Message& message) {
  if (!message.replayed) return;
  const auto earlier = earlier_power_in(message.payload);
  const auto id = topics_.id_in(message.topic);
  const auto* display = earlier ? fleet_.find(id) : nullptr;
  if (!display) return;
  // Once this run has published a status, an `offline` may be its own.
  if (earlier == EarlierPower::offline && status_of(*display)) return;
  if (message.topic ==
      (earlier == EarlierPower::said_off ? topics_.state(id, protocol::power_code) : topics_.status(id)))
    fleet_.recall_power(id, *earlier);
}

void PowerRecall::status_changed(const driver::DisplayState& display) {
  auto& entry = entries_[&display];
  const auto status = display.status();
  const bool may_be_asleep = status == Status::offline && !display.value(display.profile().power());
  // An old status of `offline` outweighs an old POW of OFF, and may come after it.
  const bool may_be_lost = entry.fetch && !driver::is_powered(status) && status != Status::standby;
  const bool needs_last_run =
      may_be_asleep || may_be_lost || (asks_for_snapshots_ && !driver::is_powered(status));
  if (entry.status || !needs_last_run) {
    settle(display);
  } else if (!entry.fetch) {
    Fetch fetch{
        .filters = {topics_.state(display.id(), protocol::power_code), topics_.status(display.id())},
        .done = [this, &display](const Fetched&) { settle(display); },
        .patience = Fetch::Patience::little,
        .tries =
            [&display] { return display.status() == Status::offline ? asks_about_a_silent_display : 1; }};
    if (asks_for_snapshots_) fetch.filters.push_back(topics_.snapshot(display.id()));
    entry.fetch = hub_.fetcher().fetch(std::move(fetch));
  }
}

void PowerRecall::settle(const driver::DisplayState& display) {
  entries_[&display] = {display.status()};
  for (auto* observer : observers_) observer->status_settled(display);
}

}  // namespace planar::mqtt
