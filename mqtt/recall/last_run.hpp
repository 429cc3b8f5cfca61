// The one record of the gateway's last run: its retained info, which is fetched and parsed once. It may come
// late or never, so those who use it must do without until then.
#pragma once

#include "mqtt/api/payloads.hpp"
#include "mqtt/hub/hub.hpp"

namespace planar::mqtt {

class LastRun final : public Feature {
 public:
  explicit LastRun(Hub& hub) : Feature(hub), fetch_(hub.fetcher().fetch({.filters = {topic_}})) {}

  void when_known(std::function<void(const GatewayInfo&)> take) { takers_.push_back(std::move(take)); }
  // So that a replay of this run's own info is not taken for the last run's.
  void note_published(std::string_view info) {
    if (own_infos_.size() == most_own_infos) takers_.clear();
    if (!takers_.empty()) own_infos_.insert(digest(info));
  }

  void received(const Message& message) override {
    if (takers_.empty() || !message.replayed || message.topic != topic_ ||
        own_infos_.contains(digest(message.payload)))
      return;
    const auto info = parse_gateway_info(message.payload);
    for (const auto& take : std::exchange(takers_, {})) take(info);
  }

 private:
  static constexpr std::size_t most_own_infos = 64;

  const std::string topic_ = topics_.gateway_info();
  Fetcher::Handle fetch_;
  std::vector<std::function<void(const GatewayInfo&)>> takers_;
  std::set<std::size_t> own_infos_;
};

}  // namespace planar::mqtt
