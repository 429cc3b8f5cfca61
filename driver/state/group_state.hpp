// The state of a group, summed up from its members. It keeps counts, so a member's change costs the same in a
// group of any size.
#pragma once

#include <map>

#include "driver/state/census.hpp"
#include "driver/state/display_state.hpp"

namespace planar::driver {

// What the configuration says about a group that has state.
struct GroupSettings {
  std::string id{};
  std::string name{};
  std::string area{};

  bool operator==(const GroupSettings&) const = default;
};

// A setting, other than power, that a group has a state for.
struct SharedSetting {
  std::string code;
  protocol::Role role = protocol::Role::none;

  bool has_numbers() const { return role != protocol::Role::volume && code != "BRI"; }
  // Null where the profile lacks it, or has its code for something else.
  const protocol::Command* in(const protocol::Profile& profile) const;
};

// Input, volume and mute, under the codes that the first member gives them, then brightness and backlight.
std::vector<SharedSetting> shared_settings(const Settings& first_member);

class GroupState {
 public:
  // There must be at least one member.
  explicit GroupState(const std::vector<const DisplayState*>& members);

  // Takes in a member's present values. Returns whether it changed anything.
  bool update(const DisplayState& member, std::optional<Status> status);
  void remove(const DisplayState& member);

  const Census& census() const { return census_; }
  // False while members that have no status yet may still show the group to be on.
  bool is_decided() const { return census_.powered() > 0 || census_.is_complete(); }
  // Each code with its value, POW first. POW is ON if any member is on, and unknown if all are offline. The
  // others have the value that all members that are on share.
  std::vector<std::pair<std::string, protocol::Value>> values() const;
  // The same for those that are switches or choices, as numbers.
  std::vector<std::pair<std::string, std::string>> numbers() const;

 private:
  struct Member {
    std::optional<Status> status{};
    protocol::ProfilePtr profile{};
    std::vector<protocol::Value> values{};  // one for each of settings_; empty unless the member is on

    bool operator==(const Member&) const = default;
  };

  void count(const Member& member);
  void uncount(const Member& member);

  std::vector<SharedSetting> settings_;
  std::map<const DisplayState*, Member> members_;
  Census census_;
  std::map<protocol::ProfilePtr, std::size_t> profiles_;  // each with the number of members that have it
  std::vector<std::map<protocol::Value, std::size_t>> holders_;  // for each setting, of each value
};

}  // namespace planar::driver
