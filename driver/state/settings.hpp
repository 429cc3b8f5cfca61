// What the configuration says about one display.
#pragma once

#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "protocol/link/reach.hpp"
#include "protocol/profile/command_choice.hpp"

namespace planar::driver {

// Names with their values, in the order written.
using Pairs = std::vector<std::pair<std::string, std::string>>;

struct Settings {
  std::string id{};
  protocol::Address address{};
  std::string name{};  // the id, unless one is given
  std::string area{};
  std::vector<std::string> groups{};
  std::vector<std::string> baseline{};  // scenes, of which a later one outranks an earlier

  std::string model{};
  protocol::ProfilePtr profile{};  // of `model`, or the user's own; null to detect it
  std::string profile_file{};
  std::string expected_serial{};  // pins the id to one unit
  std::optional<int> baud{};
  std::optional<std::uint8_t> monitor_id{};
  bool trailing_cr = false;
  bool allow_guarded = false;
  protocol::ReachPtr reach{};  // for one that came from the page; null for the configuration's own

  protocol::CommandChoice states{};  // see Followed
  Duration poll = 2s;                // zero for a display that is spoken to only on request
  Duration full_poll = 5min;
  Duration timeout = 1500ms;
  Duration gap{};

  Pairs input_names{};  // an input's label, as the profile spells it, and the user's name for it
  Pairs hold{};         // a command in upper case, and its value
  bool hold_is_the_pages = false;
  bool sync_clock = false;
  std::string timezone{};  // empty for the gateway's own

  bool is_the_pages() const { return reach != nullptr; }
  bool is_pinned() const { return !expected_serial.empty(); }

  // The likeliest rate comes first. A link that sets no baud rate gets one entry, which the link
  // ignores.
  std::vector<int> bauds_to_try() const {
    if (baud || !address.sets_baud()) return {baud.value_or(0)};
    return {protocol::baud_rates.begin(), protocol::baud_rates.end()};
  }

  // Labels are what people call a display and file it under, its baseline included. They can change while it
  // works, and so can its reach, which counts from its next connection.
  void take_labels_of(Settings other) {
    name = std::move(other.name);
    area = std::move(other.area);
    groups = std::move(other.groups);
    baseline = std::move(other.baseline);
    reach = std::move(other.reach);
  }
  bool differs_only_in_labels(Settings other) const {
    other.take_labels_of(*this);
    return other == *this;
  }

  // Where the unit is. Another place means another unit, as far as anyone can tell.
  std::string place() const {
    return protocol::Address{address.location, address.port}.text() +
           (monitor_id ? '#' + std::to_string(*monitor_id) : "");
  }

  bool operator==(const Settings&) const = default;
};

}  // namespace planar::driver
