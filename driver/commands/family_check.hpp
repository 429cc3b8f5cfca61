// Tells a Planar whose name we don't know from another maker's display with the same framing. A real one
// answers nearly all the reads that only its family has. The known look-alikes answer less than half.
#pragma once

#include <optional>

#include "driver/exchange/unsupported_commands.hpp"
#include "protocol/profile/catalog.hpp"

namespace planar::driver {

class FamilyCheck {
 public:
  // One read that gets no reply may just be lost.
  static constexpr int misses_to_lack = 2;

  // Four fifths must be answered.
  static std::size_t most_that_may_lack(std::size_t reads) { return reads / 5; }

  void begin(const protocol::Profile& profile) {
    reads_ = protocol::reads_only_of(profile.family);
    answered_.assign(reads_.size(), false);
  }
  // For a display that is confirmed in another way.
  void end() {
    reads_ = {};
    answered_.clear();
  }
  bool is_under_way() const { return !reads_.empty(); }
  std::span<const protocol::Command* const> reads() const { return reads_; }

  void answered(std::string_view code) {
    for (std::size_t i = 0; i < reads_.size(); ++i) answered_[i] = answered_[i] || reads_[i]->code == code;
  }
  bool is_open(std::size_t read, const UnsupportedCommands& unsupported) const {
    return !answered_[read] && unsupported.misses(reads_[read]->code) < misses_to_lack;
  }

  // Gives each of them in turn. There must be one.
  const protocol::Command& next_unanswered() {
    do turn_ = (turn_ + 1) % reads_.size();
    while (answered_[turn_]);
    return *reads_[turn_];
  }

  // Empty while the reads that are still open could tip it either way.
  std::optional<bool> verdict(const UnsupportedCommands& unsupported) const {
    std::size_t open = 0;
    for (std::size_t i = 0; i < reads_.size(); ++i) open += is_open(i, unsupported) ? 1U : 0U;
    const auto unanswered = static_cast<std::size_t>(std::ranges::count(answered_, false));
    if (unanswered <= most_that_may_lack(reads_.size())) return true;
    return unanswered - open > most_that_may_lack(reads_.size()) ? std::optional{false} : std::nullopt;
  }

 private:
  std::span<const protocol::Command* const> reads_;
  std::vector<bool> answered_;
  std::size_t turn_ = 0;
};

}  // namespace planar::driver
