// Compares one display's stored events with what it really did, and with who asked for what.
#pragma once

#include <set>

#include "tests/harness/cpp/user.hpp"

namespace planar::testing {

// What a request may write: each command with its value, or with none where that depends on the display.
using Writes = std::map<std::string, std::optional<std::string>>;

// The values that a setting has had, in order.
struct Truth {
  Words held;
  std::set<std::size_t> by_hand;  // the places in `held` that no write brought about
};

struct EventFindings {
  int checked = 0;
  int wrong = 0;
  int missing = 0;
  int wrong_sources = 0;
  // A key or an input may change anything, so a change by hand that it brings to light is put down to it.
  int put_down_to_an_effect = 0;
};

// `events` are the display's, in order. Each request gives its number as `by`.
void check_events(const std::vector<Json>& events, const std::map<std::string, Truth>& settings,
                  const std::map<int, Writes>& requests, EventFindings& findings);

}  // namespace planar::testing
