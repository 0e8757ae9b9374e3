// The software pipeline and the model of errors, against what the driver did for real programs.
#include "format/registry/enums.h"
#include "replay/analysis/errors.h"
#include "replay/analysis/state_report.h"
#include "tests/replay/captured.h"

namespace glfathom::testing {
namespace {

class ExactScene : public ::testing::TestWithParam<const char*> {};

TEST_P(ExactScene, AgreesWithTheDriver) {
  const Captured program({"pipeline_scenes", GetParam()});
  program.expect_verified();
  const replay::Verification result = verify(*program.session);
  EXPECT_GT(result.drawn_pixels, 400U);
  EXPECT_EQ(result.draws.inexact, 0U);
  EXPECT_EQ(find_errors(*program.session).count, 0U);
}

TEST_P(ExactScene, IsBitIdenticalOnAnyNumberOfThreads) {
  Captured program({"pipeline_scenes", GetParam()});
  const replay::DepthImage usual = program.depth();
  for (const int threads : {1, 8}) {
    program.session = std::make_unique<replay::Session>(program.trace, threads);
    EXPECT_TRUE(program.depth() == usual) << threads << " threads";
  }
}

INSTANTIATE_TEST_SUITE_P(Pipeline, ExactScene,
                         ::testing::Values("display_lists", "client_arrays", "attribute_stack",
                                           "stencil_and_planes", "alpha_test", "evaluators",
                                           "pixel_rectangles", "instancing", "direct_state_access",
                                           "fragment_depth", "geometry_shader", "depth_texture",
                                           "multisample_blit", "conditional_rendering", "shared_contexts"),
                         [](const auto& scene) { return scene.param; });

TEST(Inexact, ADrawAndTheDepthThatItTouchedAreMarkedUntilTheNextClear) {
  const Captured program({"pipeline_scenes", "foreign_function"});
  for (const uint64_t draw : {0, 1}) {
    const std::string reason = replay::describe(program.depth_test(draw).doubt);
    EXPECT_NE(reason.find("clock"), std::string::npos) << "draw " << draw << ": " << reason;
  }
  EXPECT_FALSE(program.depth_test(2).doubt);
  program.expect_verified();
}

TEST(Inexact, AnEndlessShaderIsStoppedAndReported) {
  const Captured program({"pipeline_scenes", "endless_loop"});
  EXPECT_NE(replay::describe(program.depth_test(0).doubt).find("step budget"), std::string::npos);
  const replay::Verification result = verify(*program.session);
  EXPECT_EQ(result.draws.inexact, 1U);
  EXPECT_EQ(result.skipped, 1U);
}

TEST(Errors, TheModelRefusesWhatTheDriverRefusesInEachProfile) {
  for (const char* profile : {"legacy", "core", "es2"}) {
    SCOPED_TRACE(profile);
    const Captured program({"wrong_calls", profile});
    program.expect_verified(38);
    EXPECT_GT(std::stoull(program.output), 30U);
    EXPECT_EQ(find_errors(*program.session).count, std::stoull(program.output));
  }
}

TEST(Errors, AReasonSuggestsTheCapabilityThatWasMeant) {
  const Captured program({"wrong_calls", "legacy"});
  EXPECT_EQ(find_errors(*program.session).errors.at(1).error.reason,
            "GL_DEPTH is not a capability; did you mean GL_DEPTH_TEST? The test stays disabled");
}

TEST(Errors, AListRaisesItsErrorWhenItRuns) {
  const Captured program({"wrong_calls", "legacy"});
  const replay::GlError error = find_errors(*program.session).errors.back().error;
  EXPECT_EQ(error.function, "glDepthFunc");
  EXPECT_EQ(program.function_at(error.call), "glCallList");
}

TEST(Errors, TheFlagKeepsTheFirstErrorUntilItIsRead) {
  const Captured program({"wrong_calls", "flag"});
  const std::vector<replay::ErrorRecord> errors = find_errors(*program.session).errors;
  ASSERT_EQ(errors.size(), 2U);
  const replay::CallNumber first = errors[0].error.call;
  EXPECT_EQ(errors[0].read_by, first + 3);
  EXPECT_EQ(errors[1].hidden_by, first);
  EXPECT_FALSE(errors[1].read_by);

  const auto flag_after = [&](replay::CallNumber call) {
    replay::Scene scene(*program.session, {call});
    return report_state(scene).pending_error;
  };
  EXPECT_EQ(flag_after(first - 1), GL_NO_ERROR);
  EXPECT_EQ(flag_after(first + 2), GL_INVALID_ENUM);
  EXPECT_EQ(flag_after(first + 3), GL_NO_ERROR);
}

}  // namespace
}  // namespace glfathom::testing
