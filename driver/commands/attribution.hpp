// Decides whose doing a change is. It is put down to a request only if that request wrote the very value, or
// wrote a command that the profile says has effects on this one. All else is the display's own.
#pragma once

#include "driver/exchange/channel.hpp"

namespace planar::driver {

class Attribution {
 public:
  explicit Attribution(const Channel& channel) : channel_(channel) {}

  void note_write(const protocol::Frame& write, const Origin& origin);
  // Call it with each reading, before that is recorded.
  Origin take_origin_of(const protocol::Command& command, const protocol::Value& value);
  Origin origin_of(Status status) const;
  // For when the commands' indexes lose their meaning.
  void forget_settings() { claims_.clear(); }

 private:
  // On the next reading of each of some commands.
  struct Claim {
    Origin origin{};
    Time made{};
    std::vector<std::uint16_t> commands{};
    std::optional<protocol::Value> written{};  // empty where any value may follow
  };
  struct Switching {
    Origin origin{};
    Time made{};
  };

  void claim(Claim claim);
  void claim_effects_of(const protocol::Command& command, const Origin& origin);
  void forget_overtaken_switching(bool is_on);
  Origin origin_of_power(bool on) const;

  const Channel& channel_;
  std::vector<Claim> claims_;                             // the oldest first
  std::array<std::unique_ptr<Switching>, 2> switchings_;  // the last write of OFF, and of ON
};

}  // namespace planar::driver
