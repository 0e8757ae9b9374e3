// Software colour against the driver's, and regression checks of it.
#include <hwy/targets.h>

#include <filesystem>

#include "tests/replay/captured.h"
#include "tests/replay/commands.h"

namespace glfathom::testing {
namespace {

void render_color(Captured& program, int threads = 0) {
  program.session =
      std::make_unique<replay::Session>(program.trace, threads, nullptr, replay::Rendering::Color);
}

std::vector<uint32_t> color_at_end(const Captured& program, uint64_t frame = 0) {
  return program.at_end(frame).color().image->words;
}

class ColorScene : public ::testing::TestWithParam<const char*> {};

TEST_P(ColorScene, AgreesWithTheDriver) {
  Captured program({"color_scenes", GetParam()});
  render_color(program);
  program.expect_verified();
  const replay::Verification result = verify(*program.session);
  EXPECT_GT(result.color_images, 0U);
  EXPECT_GE(result.worst_color_share, 0.99);
  EXPECT_EQ(result.draws.inexact, 0U);
}

TEST_P(ColorScene, IsBitIdenticalOnAnyThreadsAndInstructionSet) {
  Captured program({"color_scenes", GetParam()});
  const auto every_draw = [&](int threads) {
    render_color(program, threads);
    std::vector<std::vector<uint32_t>> images{color_at_end(program)};
    const uint64_t draws = verify(*program.session).draws.draws / program.trace->frame_count();
    for (uint64_t draw = 0; draw < draws; ++draw) {
      replay::Scene scene = program.at_draw(0, draw);
      images.push_back(scene.color().image->words);
      for (uint32_t i = 1; const replay::SharedImage image = scene.color(i).image; ++i)
        images.push_back(image->words);
    }
    return images;
  };
  const auto usual = every_draw(1);

  for (const int threads : {2, 8}) EXPECT_TRUE(every_draw(threads) == usual) << threads << " threads";
  for (const int64_t target : hwy::SupportedAndGeneratedTargets()) {
    hwy::SetSupportedTargetsForTest(target);
    EXPECT_TRUE(every_draw(2) == usual) << hwy::TargetName(target);
  }
  hwy::SetSupportedTargetsForTest(0);
}

INSTANTIATE_TEST_SUITE_P(Color, ColorScene,
                         ::testing::Values("blending", "logic_and_masks", "dual_source", "shared_location",
                                           "many_targets", "fixed_function", "anisotropic",
                                           "smooth_and_sprites", "chain_of_passes", "pixel_rectangles",
                                           "color_feeds_depth", "last_frames_mipmaps",
                                           "fetch_from_last_frame", "smooth_in_perspective", "distant_light",
                                           "material_then_color"),
                         [](const auto& scene) { return scene.param; });

TEST(Color, FeedsDepthInAReplayOfDepthAlone) {
  const Captured program({"color_scenes", "color_feeds_depth"});
  const Json report = json_from({"verify", program.path});
  EXPECT_EQ(report["images"], 1);
  EXPECT_EQ(report["worst_image_share"], 1);
  EXPECT_EQ(report["inexact_draws"], 0);
}

TEST(Color, IsTheSameAfterSeeksInAnyOrder) {
  Captured program({"color_scenes", "chain_of_passes"});
  render_color(program);
  const std::array in_order{color_at_end(program, 0), color_at_end(program, 1), color_at_end(program, 2)};
  EXPECT_NE(in_order[1], in_order[2]);
  render_color(program);
  for (const uint64_t frame : {2, 0, 1})
    EXPECT_TRUE(color_at_end(program, frame) == in_order[frame]) << frame;
}

TEST(Color, AfterASeekHasWhatEarlierFramesLeft) {
  for (const char* scene : {"last_frames_mipmaps", "fetch_from_last_frame"}) {
    const Captured program({"color_scenes", scene});
    EXPECT_EQ(json_from({"replay", program.path, "--software", "--frame", "2"})["exact"], true) << scene;
  }
}

TEST(Color, AnUndefinedTexelMakesDepthInexactOnlyOnceItIsSampled) {
  const Captured program({"color_scenes", "undefined_cut_out"});
  const Json report = json_from({"replay", program.path});
  EXPECT_EQ(report["exact"], false);
  EXPECT_EQ(report["inexact_reasons"].at(0)["reason"], "it samples texels that GL leaves undefined");
  EXPECT_EQ(json_from({"replay", program.path, "--frame", "0", "--draw", "0"})["exact"], true);
}

TEST(Color, ThatIsUndefinedOrFromOutsideIsInexact) {
  for (const auto& [scene, reason] : {std::pair{"feedback_loop", "while it draws to it"},
                                      {"undefined_texture", "undefined"},
                                      {"image_from_outside", "outside GL"}}) {
    const Captured program({"color_scenes", scene});
    const Json report = json_from({"replay", program.path, "--software", "--frame", "0"});
    EXPECT_EQ(report["exact"], false) << scene;
    EXPECT_NE(report.value("inexact_reason", "").find(reason), std::string::npos) << report;
    EXPECT_EQ(json_from({"replay", program.path, "--frame", "0"})["exact"], true) << "depth is unaffected";
  }
}

TEST(Color, NeedsNoGlLibrary) {
  const Captured program({"color_scenes", "chain_of_passes"});
  const Outcome outcome = run_glfathom(
      {"replay", program.path, "--software", "--color", scratch_path("alone.png")}, {"LD_DEBUG=files"});
  EXPECT_EQ(outcome.status, 0);
  EXPECT_NE(outcome.errors.find("libc.so"), std::string::npos);
  for (const char* library : {"libGL", "libEGL", "libOpenGL"})
    EXPECT_EQ(outcome.errors.find(library), std::string::npos);
}

TEST(CheckColor, NamesTheDrawAndWhatChanged) {
  const std::string folder = scratch_path("color-check"), trace = folder + "/scene.glft";
  std::filesystem::create_directories(folder);
  const auto capture = [&](const std::string& change) {
    ASSERT_EQ(run_glfathom({"capture", "-o", trace, "--", test_program("color_scenes"), "changing"},
                           {"CHANGE=" + change})
                  .status,
              0);
  };
  capture("nothing");
  json_from({"check", folder, "--update"});
  json_from({"check", folder, "--color", "--update"});
  EXPECT_EQ(json_from({"check", folder, "--color"})["passed"], 1);
  const std::array<std::string, 3> cases[] = {{"uniform", "exposure", "glUniform1f"},
                                              {"texel", "albedo", "glTexSubImage2D"},
                                              {"shader", "line 5", "glUseProgram"},
                                              {"state", "GL_COLOR_WRITEMASK", "glColorMask"}};
  for (const auto& [change, named, function] : cases) {
    capture(change);
    EXPECT_EQ(json_from({"check", folder})["passed"], 1) << "depth is as it was";
    const Json result = json_from({"check", folder, "--color"}, 1)["traces"].at(0);
    EXPECT_EQ(result["draw"], 1) << change;
    EXPECT_NE(result["reason"].get<std::string>().find(named), std::string::npos) << result["reason"];
    EXPECT_NE(run_glfathom({"dump", trace, "--calls", result["cause_call"].dump()}).output.find(function),
              std::string::npos)
        << change;
    EXPECT_NE(result["images"]["before_draw"], result["images"]["after_draw"]);
  }
}

}  // namespace
}  // namespace glfathom::testing
