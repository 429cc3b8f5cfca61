#include "mqtt/hub/registry.hpp"

#include <algorithm>
#include <ranges>
#include <utility>

namespace planar::mqtt {

Registry::Registry(Connection& connection, TimerQueue& timers)
    : connection_(connection), forget_(timers, [this] { recent_.clear(); }) {
  add(Rank::clearings,
      {[this] { return next_clearing(); }, [this](const Scope& scope) { repeat_clearings(scope); }});
}

std::string_view Registry::id_in(std::string_view topic) const {
  for (const auto& layout : layouts_) {
    if (const auto id = layout.id_in(topic); !id.empty()) return id;
  }
  return {};
}

std::vector<std::string> Registry::added_topics_of(std::string_view id) const {
  std::vector<std::string> topics;
  for (const auto& layout : layouts_) std::ranges::move(layout.topics_of(id), std::back_inserter(topics));
  return topics;
}

std::optional<Message> Registry::next() {
  for (const auto& [rank, source] : sources_) {
    auto message = source.next();
    if (!message) continue;
    ++handed_out_;
    return message;
  }
  return std::nullopt;
}

void Registry::resend(const Scope& scope) {
  for (const auto& [rank, source] : sources_) source.resend(scope);
  wake();
}

void Registry::clear(Clearing clearing) {
  runs_.push_back({std::make_shared<const Clearing>(std::move(clearing))});
  wake();
}

void Registry::pause_clearing(bool paused) {
  is_paused_ = paused;
  wake();
}

void Registry::disconnected() {
  recent_.clear();
  auto cut_short = std::exchange(unconfirmed_, {});
  for (auto& run : std::exchange(runs_, {})) cut_short.push_back(std::move(run.clearing));
  for (const auto& clearing : cut_short) clearing->done(false);
}

std::optional<Message> Registry::next_clearing() {
  while (!runs_.empty() && !is_paused_) {
    auto& [clearing, topics] = runs_.front();
    const bool is_wanted = clearing->is_wanted();
    if (is_wanted && !topics) {
      auto all = clearing->topics();
      topics.emplace(std::make_move_iterator(all.begin()), std::make_move_iterator(all.end()));
      recent_.emplace(clearing->id, clearing);
    }
    if (is_wanted && !topics->empty()) {
      auto message = retained_message(std::move(topics->front()), "");
      topics->pop_front();
      return message;
    }

    auto ended = std::move(clearing);
    runs_.pop_front();
    forget_.set_in(clearings_are_kept_for);
    if (!is_wanted) {
      ended->done(false);
      continue;
    }
    unconfirmed_.push_back(std::move(ended));
    connection_.sync([this] {
      if (unconfirmed_.empty()) return;
      const auto confirmed = std::move(unconfirmed_.front());
      unconfirmed_.pop_front();
      confirmed->done(true);
    });
  }
  return std::nullopt;
}

// Asking for all of one display's topics is for a display that is ours, so it clears nothing.
void Registry::repeat_clearings(const Scope& scope) {
  if (!scope.id) {
    for (auto& [id, clearing] : std::exchange(recent_, {})) runs_.push_back({std::move(clearing)});
  } else if (!scope.topic.empty()) {
    const auto [first, last] = recent_.equal_range(*scope.id);
    for (const auto& [id, clearing] : std::ranges::subrange(first, last)) {
      if (clearing->is_wanted() && std::ranges::count(clearing->topics(), scope.topic) > 0)
        runs_.push_back({clearing, std::deque{scope.topic}});
    }
  }
}

}  // namespace planar::mqtt
