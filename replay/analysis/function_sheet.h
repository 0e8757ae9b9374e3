// One labelled picture of a draw under all eight depth functions.
#pragma once

#include "replay/analysis/depth_test.h"

namespace glfathom::replay {

ColorImage function_sheet(const DepthTestReport& report, const DepthView& before_draw);

}  // namespace glfathom::replay
