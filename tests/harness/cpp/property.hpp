// Runs a RapidCheck property as part of a GoogleTest test, with a fixed seed.
// RC_PARAMS in the environment overrides it, as in RC_PARAMS='seed=7 max_success=10000'.
#pragma once

#include <cstdlib>

#include <gtest/gtest.h>
#include <rapidcheck.h>

namespace planar::testing {

template <typename Property>
void expect_property(const Property& property) {
  ::setenv("RC_PARAMS", "seed=20261221 max_success=200", 0);
  EXPECT_TRUE(rc::check(property));
}

// From `low` to `high`, evenly, however small RapidCheck's size still is.
inline int pick(int low, int high) {
  return *rc::gen::resize(rc::kNominalSize, rc::gen::inRange(low, high + 1));
}

}  // namespace planar::testing
