// Fine points of shaders and textures that show in depth, against the driver.
#include "tests/replay/captured.h"

namespace glfathom::testing {
namespace {

class ShaderScene : public ::testing::TestWithParam<const char*> {};

TEST_P(ShaderScene, AgreesWithTheDriver) {
  const replay::Verification result = verify(*Captured({"shader_scenes", GetParam()}).session);
  EXPECT_EQ(result.images, 1U);
  EXPECT_GT(result.drawn_pixels, 4000U);
  EXPECT_EQ(result.differing_pixels, 0U);
  EXPECT_EQ(result.draws.inexact, 0U);
}

INSTANTIATE_TEST_SUITE_P(Shaders, ShaderScene,
                         ::testing::Values("flat_input", "flat_in_comment", "flat_but_unused",
                                           "flat_but_constant", "flat_from_uniform", "smooth_from_uniform",
                                           "primitive_id", "front_facing", "smooth_model_color",
                                           "flat_model_color", "flat_model_no_color", "smooth_by_macro",
                                           "smooth_left_out", "stencil_export_in_comment", "unsized_member",
                                           "cut_out", "level_of_detail", "level_of_detail_at_odd_height",
                                           "linear_depth", "ray_cast", "mediump_cut_out",
                                           "mediump_texel_as_depth"),
                         [](const auto& scene) { return scene.param; });

TEST(ShaderScenes, CutOutSpritesHaveTheDriversEdgesFromEveryAngle) {
  const replay::Verification result = verify(*Captured({"shader_scenes", "sprites"}).session);
  EXPECT_GE(result.images, 12U);
  EXPECT_EQ(result.differing_pixels, 0U);
}

TEST(ShaderScenes, APositionFromMediumpArithmeticIsInexact) {
  const replay::Verification result = verify(*Captured({"shader_scenes", "mediump_position"}).session);
  EXPECT_EQ(result.draws.inexact, 1U);
  ASSERT_EQ(result.skip_reasons.size(), 1U);
  EXPECT_NE(result.skip_reasons.begin()->first.find("mediump"), std::string::npos);
}

TEST(ShaderScenes, ASumThatTheDriverRegroupsDiffersByRounding) {
  const Captured program({"shader_scenes", "regrouped_sum"});
  const replay::Verification result = verify(*program.session);
  EXPECT_EQ(result.differs_by_rounding, 1U);
  EXPECT_EQ(result.disagreed, 0U);
  const Outcome outcome = run_glfathom({"verify", program.path});
  EXPECT_EQ(outcome.status, 0);
  EXPECT_NE(outcome.output.find("Differs by rounding at call"), std::string::npos) << outcome.output;
}

}  // namespace
}  // namespace glfathom::testing
