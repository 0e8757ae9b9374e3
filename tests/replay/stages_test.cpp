// Transform feedback, compute, tessellation and the other later stages, against the driver.
#include <hwy/targets.h>

#include "replay/analysis/errors.h"
#include "tests/replay/captured.h"
#include "tests/replay/commands.h"

namespace glfathom::testing {
namespace {

class StageScene : public ::testing::TestWithParam<const char*> {};

TEST_P(StageScene, AgreesWithTheDriver) {
  const Captured program({"stage_scenes", GetParam()});
  program.expect_verified();
  const replay::Verification result = verify(*program.session);
  EXPECT_GT(result.drawn_pixels, 1000U);
  EXPECT_EQ(result.draws.inexact, 0U);
  EXPECT_EQ(find_errors(*program.session).count, 0U);
}

TEST_P(StageScene, IsBitIdenticalOnAnyThreadsAndInstructionSet) {
  Captured program({"stage_scenes", GetParam()});
  const replay::DepthImage usual = program.depth();
  int threads = 1;
  for (const int64_t target : hwy::SupportedAndGeneratedTargets()) {
    hwy::SetSupportedTargetsForTest(target);
    program.session = std::make_unique<replay::Session>(program.trace, threads);
    EXPECT_TRUE(program.depth() == usual) << threads << " threads, " << hwy::TargetName(target);
    threads += 3;
  }
  hwy::SetSupportedTargetsForTest(0);
}

INSTANTIATE_TEST_SUITE_P(Stages, StageScene,
                         ::testing::Values("feedback_chain", "feedback_streams", "tessellation",
                                           "compute_chain", "image_through_view", "fragment_stores",
                                           "assembly_programs", "subroutines", "viewport_array",
                                           "stencil_export", "sample_inputs", "packed_results",
                                           "store_out_of_range"),
                         [](const auto& scene) { return scene.param; });

TEST(DeferredStages, SeeksInAnyOrderSeeWhatEarlierFramesCaptured) {
  Captured program({"stage_scenes", "feedback_chain"});
  std::vector<replay::DepthImage> in_order;
  in_order.reserve(6);
  for (uint64_t frame = 0; frame < 6; ++frame) in_order.push_back(program.depth(frame));
  EXPECT_FALSE(in_order[4] == in_order[5]);
  program.session = std::make_unique<replay::Session>(program.trace);
  for (const uint64_t frame : {5, 1, 3, 0, 4}) EXPECT_TRUE(program.depth(frame) == in_order[frame]) << frame;
}

TEST(DeferredStages, TrimmingKeepsThePassesThatLaterFramesDependOn) {
  const Captured program({"stage_scenes", "feedback_chain"});
  const std::string trimmed = scratch_path("chain.glft");
  ASSERT_EQ(run_glfathom({"trim", program.path, "--frames", "5-5", "-o", trimmed}).status, 0);
  const Json report = json_from({"verify", trimmed});
  EXPECT_EQ(report["images"], 1);
  EXPECT_EQ(report["skipped"], 0);
}

TEST(BoundedStages, ABarrierThatNotAllInvocationsReachIsReported) {
  const Captured program({"stage_scenes", "divergent_barrier"});
  EXPECT_NE(replay::describe(program.depth_test(0).doubt).find("barrier"), std::string::npos);
  EXPECT_EQ(json_from({"replay", program.path})["exact"], false);
}

}  // namespace
}  // namespace glfathom::testing
