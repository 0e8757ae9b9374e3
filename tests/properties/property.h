// RapidCheck with a fixed seed. To try other cases: RC_PARAMS="seed=7 max_success=10000" property_tests
#pragma once

#include <gtest/gtest.h>
#include <rapidcheck.h>
#include <rapidcheck/gtest.h>

#include <cstdlib>

namespace glfathom::testing {

inline const int kSeedIsSet = setenv("RC_PARAMS", "seed=1", 0);

// From `low` up to but not including `high`. A failing case shrinks towards `low`.
inline int pick(int low, int high) { return *rc::gen::resize(rc::kNominalSize, rc::gen::inRange(low, high)); }

}  // namespace glfathom::testing
