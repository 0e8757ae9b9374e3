// Which differences between the driver's depth and the model's are disagreements.
#include <functional>
#include <nlohmann/json.hpp>

#include "tests/fuzz/hostile_script.h"

namespace glfathom::replay {
namespace {

class ImageVerdict : public HostileScript {
 protected:
  void swap_showing(int side, const std::function<double(int x, int y)>& depth_at) {
    Floats depths;
    for (int i = 0; i < side * side; ++i) depths.push_back(static_cast<float>(depth_at(i % side, i / side)));
    attach(format::Snapshot{.drawable = 1,
                            .width = static_cast<uint32_t>(side),
                            .height = static_cast<uint32_t>(side),
                            .depth = bytes(depths)});
    call(eglSwapBuffers);
  }

  void grow() { attach(format::Drawable{1, kGrown, kGrown, 0, 24, 8}); }

  // As a driver that has kept the old size leaves it.
  void swap_showing_old_part(double depth) {
    swap_showing(kGrown, [depth](int x, int y) { return x < kSide && y < kSide ? depth : 0; });
  }

  // Depth is x / 10, rounded to the last bit of `large`.
  void draw_through(const std::string& large) {
    start_drawing();
    use_shader(GL_FRAGMENT_SHADER, "#version 130\nuniform float a = " + large + ", b = " + large +
                                       "; void main() { gl_FragDepth = gl_FragCoord.x / 10 + a - b; }");
    cover(kRed, 0.5F);
  }

  nlohmann::json report(const char* command, int status) {
    const testing::Outcome outcome = testing::run_glfathom({command, finished_path(), "--json"});
    EXPECT_EQ(outcome.status, status) << outcome.errors;
    return nlohmann::json::parse(outcome.output);
  }

  static constexpr int kGrown = 2 * kSide;
};

TEST_F(ImageVerdict, TheNewPartOfAWindowIsNotComparedUntilTheNextFrame) {
  start();
  grow();
  clear();
  swap_showing_old_part(1);
  clear();
  swap_showing_old_part(1);
  const nlohmann::json result = report("verify", 1);
  EXPECT_EQ(result["undefined"], 1);
  EXPECT_EQ(result["disagreed"], 1);
  EXPECT_EQ(result["disagreements"][0]["subject"], "the depth snapshot of frame 1");
}

TEST_F(ImageVerdict, TheOldPartOfAGrownWindowIsStillCompared) {
  start_drawing();
  grow();
  clear();
  cover(kRed, 0.5F);
  swap_showing_old_part(0.25);
  EXPECT_EQ(report("verify", 1)["disagreed"], 1);
}

TEST_F(ImageVerdict, DrawsAreInexactInTheFrameInWhichTheWindowGrew) {
  start_drawing();
  grow();
  for (int frame = 0; frame < 2; ++frame) {
    clear();
    cover(kRed, 0.5F);
    call(eglSwapBuffers);
  }
  const nlohmann::json result = report("replay", 0);
  EXPECT_EQ(result["inexact_draws"], 1);
  EXPECT_NE(result.dump().find("the window grew from 8x8"), std::string::npos) << result;
}

TEST_F(ImageVerdict, GrowthBetweenFramesIsExactUnlessTheDriversPixelsSayOtherwise) {
  start_drawing();
  call(eglSwapBuffers);
  grow();
  clear();
  cover(kRed, 0.5F);
  swap_showing_old_part(0.5);
  const nlohmann::json result = report("verify", 0);
  EXPECT_EQ(result["inexact_draws"], 0);
  EXPECT_EQ(result["undefined"], 1);
  EXPECT_EQ(report("replay", 0)["inexact_draws"], 1);
}

TEST_F(ImageVerdict, WhatAScissoredFirstClearLeavesOutIsNotCompared) {
  start();
  call(glEnable, GL_SCISSOR_TEST);
  call(glScissor, 0, 0, 4, kSide);
  call(glClearDepth, 0);
  clear();
  swap_showing(kSide, [](int x, int) { return x < 4 ? 0 : 0.7; });
  swap_showing(kSide, [](int x, int) { return x < 3 ? 0 : 0.7; });
  const nlohmann::json result = report("verify", 1);
  EXPECT_EQ(result["undefined"], 1);
  EXPECT_EQ(result["disagreed"], 1);
}

// A float near 5,000 has steps of 0.0005, and this driver computes exactly.
TEST_F(ImageVerdict, DepthThatRoundingMovesAsFarDiffersByRounding) {
  draw_through("5000.0");
  swap_showing(kSide, [](int x, int) { return (x + 0.5) / 10; });
  const nlohmann::json result = report("verify", 0);
  EXPECT_EQ(result["differs_by_rounding"], 1);
  EXPECT_EQ(result["rounding_differences"].size(), 1U);
  EXPECT_EQ(result["agreed"], 0);
}

TEST_F(ImageVerdict, DepthBeyondTheReachOfRoundingDisagrees) {
  draw_through("5000.0");
  swap_showing(kSide, [](int x, int) { return (x + 0.5) / 10 + 0.002; });
  EXPECT_EQ(report("verify", 1)["differs_by_rounding"], 0);
}

TEST_F(ImageVerdict, AShaderThatMagnifiesNothingKeepsTheUsualTolerance) {
  draw_through("1.0");
  swap_showing(kSide, [](int x, int) { return (x + 0.5) / 10 + 0.00003; });
  EXPECT_EQ(report("verify", 1)["differs_by_rounding"], 0);
}

}  // namespace
}  // namespace glfathom::replay
