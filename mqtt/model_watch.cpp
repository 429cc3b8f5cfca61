#include "mqtt/model_watch.hpp"

namespace planar::mqtt {
namespace {

// Home Assistant takes a document in the background, and doesn't say when it has.
constexpr Duration time_to_take_discovery = 2s;

}  // namespace

ModelWatch::ModelWatch(boost::asio::io_context& io, const driver::Fleet& fleet, StatePublisher& publisher,
                       Sweeper& sweeper)
    : fleet_(fleet),
      publisher_(publisher),
      sweeper_(sweeper),
      next_look_(io, [this] { resume_the_announced(); }) {}

void ModelWatch::compare(const driver::DisplayState& display, const driver::Identity& earlier) {
  const auto& now = display.identity();
  if (earlier.family.empty() || (earlier.family == now.family && earlier.model == now.model)) return;
  sweeper_.suspect(display.id());
  if (!extension_ || earlier.family == now.family || !display.has_family()) return;
  publisher_.pause(display);
  if (paused_.empty()) next_look_.set_in(time_to_take_discovery);
  paused_[display.id()] = false;
}

void ModelWatch::forget_the_removed() {
  std::erase_if(last_seen_, [&](const auto& entry) { return !fleet_.find(entry.first); });
}

void ModelWatch::identity_changed(const driver::DisplayState& display) {
  if (!display.has_family()) return;
  const auto [family, model] =
      std::exchange(last_seen_[display.id()], {display.identity().family, display.identity().model});
  compare(display, {.model = model, .family = family});
}

void ModelWatch::resume_the_announced() {
  std::erase_if(paused_, [&](const auto& entry) {
    const auto* display = fleet_.find(entry.first);
    if (display && entry.second) publisher_.resume(*display);
    return !display || entry.second;
  });
  for (auto& [id, announced] : paused_) announced = extension_->has_announced(id);
  if (!paused_.empty()) next_look_.set_in(time_to_take_discovery);
}

}  // namespace planar::mqtt
