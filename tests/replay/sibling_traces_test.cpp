// A capture of several processes, in which the file that was asked for is not the one with the frames.
#include "tests/replay/commands.h"

namespace glfathom::testing {
namespace {

// The first two processes only make a context, as an engine's probes do.
Outcome capture_after_two_probes(const std::string& path) {
  return run_glfathom({"capture", "-o", path, "--snapshots", "--", "sh", "-c",
                       R"("$0" mark 1; "$0" mark 2; "$1")", test_program("capture_subject"),
                       test_program("changing_scene")});
}

TEST(SiblingTraces, CaptureEndsByNamingTheOneWithTheFrames) {
  const Outcome outcome = capture_after_two_probes(scratch_path("named.glft"));
  EXPECT_TRUE(outcome.errors.ends_with("the trace with the frames is " + scratch_path("named.2.glft") + "\n"))
      << outcome.errors;
}

TEST(SiblingTraces, AreNamedByEveryCommandOnATraceWithNoDraws) {
  const std::string first = scratch_path("engine-3.5.glft"), second = scratch_path("engine-3.5.1.glft"),
                    third = scratch_path("engine-3.5.2.glft");
  ASSERT_EQ(capture_after_two_probes(first).status, 0);
  const std::string frames = json_from({"info", third})["frames"].dump();
  const auto notice = [&](const std::string& path, const std::string& other) {
    return "glfathom: " + path + " has no draws; its capture's other processes are in " + other +
           " (no draws), " + third + " (" + frames + " frames with draws)\n";
  };
  for (const char* command :
       {"check", "depth-test", "diagnose", "dump", "errors", "info", "replay", "state", "verify"}) {
    const std::string errors = run_glfathom({command, first}).errors;
    EXPECT_TRUE(errors.starts_with(notice(first, second))) << command << ": " << errors;
  }
  EXPECT_EQ(run_glfathom({"diagnose", second}).errors, notice(second, first));
  EXPECT_EQ(run_glfathom({"diagnose", third}).errors, "");
}

TEST(SiblingTraces, AreNotToldToTurnOnSnapshotsThatWereOn) {
  const std::string with = scratch_path("with.glft"), without = scratch_path("without.glft");
  run_glfathom({"capture", "-o", with, "--snapshots", "--", test_program("capture_subject"), "mark", "1"});
  run_glfathom({"capture", "-o", without, "--", test_program("capture_subject"), "mark", "1"});
  const std::string errors = run_glfathom({"verify", with}).errors;
  EXPECT_NE(errors.find("nothing to check"), std::string::npos) << errors;
  EXPECT_EQ(errors.find("--snapshots"), std::string::npos) << errors;
  EXPECT_NE(run_glfathom({"verify", without}).errors.find("capture it with --snapshots"), std::string::npos);
}

}  // namespace
}  // namespace glfathom::testing
