// The scenes of tests/programs/driver_choices.cpp, captured on one driver or another.
#pragma once

#include "tests/replay/captured.h"
#include "tests/replay/commands.h"

namespace glfathom::testing {

inline Captured scene(const char* name, const Words& environment = {}) {
  return Captured({"driver_choices", name}, environment);
}

inline Words zink() {
  return {"LIBGL_ALWAYS_SOFTWARE=1", "GALLIUM_DRIVER=zink", "MESA_LOADER_DRIVER_OVERRIDE=zink"};
}

inline bool mentions(const Json& report, const std::string& words) {
  return report.dump().find(words) != std::string::npos;
}

// No error, no mark, and every answer of the driver's, of which there is an image or a query at least.
inline void expect_exact(const std::string& path) {
  const Json replay = json_from({"replay", path}), verified = json_from({"verify", path});
  EXPECT_EQ(replay["exact"], true) << replay;
  EXPECT_EQ(replay["errors"], 0);
  EXPECT_GT(replay["draws"], 0);
  EXPECT_GT(verified["images"], 0) << verified;
}

// No error, no contradiction, and so many draws that are marked, for a reason that has the words.
inline void expect_inexact(const std::string& path, int draws, const std::string& words) {
  const Json replay = json_from({"replay", path});
  EXPECT_EQ(replay["exact"], false);
  EXPECT_EQ(replay["errors"], 0) << json_from({"errors", path}, 1);
  EXPECT_EQ(replay["inexact_draws"], draws);
  EXPECT_TRUE(mentions(replay["inexact_reasons"], words)) << replay;
  EXPECT_EQ(json_from({"verify", path})["disagreed"], 0);
}

}  // namespace glfathom::testing
