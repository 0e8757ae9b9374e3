// The traces and baselines of every released format version, in tests/fixtures.
#include "tests/replay/commands.h"

namespace glfathom::testing {
namespace {

std::string version_1(const std::string& name) { return source_path("tests/fixtures/version-1/" + name); }

TEST(ReleasedFiles, Version1TracesOpenWholeAndAgreeWithTheDriverThatMadeThem) {
  struct Expected {
    const char* name;
    int calls, frames, snapshots;
  };
  for (const Expected trace : {Expected{"glxgears.glft", 1413, 3, 3},
                               {"es2gears.glft", 114, 2, 2},
                               {"scene.glft", 202, 6, 6},
                               {"imported.glft", 1393, 2, 0},
                               {"trimmed.glft", 1411, 1, 1},
                               {"cut-off.glft", 202, 6, 6}}) {
    SCOPED_TRACE(trace.name);
    const std::string path = version_1(trace.name);
    const Json info = json_from({"info", path});
    EXPECT_EQ(info["frames"], trace.frames);
    EXPECT_EQ(info["complete"], !path.ends_with("cut-off.glft"));
    EXPECT_EQ(json_from({"dump", path})["calls"].size(), trace.calls);
    EXPECT_EQ(json_from({"verify", path})["images"], trace.snapshots);
  }
}

TEST(ReleasedFiles, Version1BaselinesStillPass) {
  Words command{"check"};
  for (const char* name : {"glxgears.glft", "es2gears.glft", "scene.glft", "imported.glft", "trimmed.glft"})
    command.push_back(version_1(name));
  EXPECT_EQ(json_from(command)["passed"], 5);
}

// Another release of Mesa may shade a little differently, hence the tolerances.
TEST(ReleasedFiles, AVersion1DriverBaselineStillReads) {
  const auto status_of = [](const std::string& trace, int exit_status) {
    return json_from({"check", trace, "--driver", "--baselines", version_1("driver"), "--color-tolerance",
                      "4", "--depth-tolerance", "0.0001", "--pixel-tolerance", "1"},
                     exit_status)["traces"]
        .at(0)["status"];
  };
  EXPECT_EQ(status_of(version_1("glxgears.glft"), 0), "passed");

  const std::string other_scene = scratch_path("glxgears.glft");
  save_file(other_scene, read_file(version_1("es2gears.glft")));
  EXPECT_EQ(status_of(other_scene, 1), "differs");
}

TEST(Trimming, AddsNoFindingWhereDisplayListsMustStay) {
  const std::string path = scratch_path("gears.glft");
  ASSERT_EQ(run_glfathom({"trim", version_1("glxgears.glft"), "--frames", "2-2", "-o", path}).status, 0);
  const Json diagnosis = json_from({"diagnose", path});
  EXPECT_EQ(diagnosis["findings"].size(), 0U);
  EXPECT_EQ(diagnosis["inexact_draws"], 0);
}

}  // namespace
}  // namespace glfathom::testing
