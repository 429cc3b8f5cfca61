// Which of a display's states, and their numbers, are retained. Its info says so, so that whichever gateway
// has it next knows what to clear, and need not clear everything at each start.
#pragma once

#include <optional>
#include <set>

#include "driver/state/followed.hpp"

namespace planar::mqtt {

struct Retained {
  std::optional<std::set<std::string>> states{};  // codes; none for all
  bool has_numbers = false;

  static Retained of(const protocol::Profile& profile, const driver::Followed& followed, bool has_numbers) {
    Retained retained{.has_numbers = has_numbers};
    if (followed.is_all()) return retained;
    retained.states.emplace();
    for (const auto& command : profile.commands) {
      if (followed.has(command)) retained.states->insert(command.code);
    }
    return retained;
  }

  bool has_state(const std::string& code) const { return !states || states->contains(code); }
  void add(Retained other) {
    has_numbers = has_numbers || other.has_numbers;
    if (!other.states) states.reset();
    if (states) states->merge(*other.states);
  }

  bool operator==(const Retained&) const = default;
};

}  // namespace planar::mqtt
