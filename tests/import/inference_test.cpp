// What import works out about windows and drivers, which apitrace does not record.

#include <fmt/core.h>

#include "replay/driver/driver_replay.h"
#include "tests/import/fixture.h"

namespace glfathom::testing {
namespace {

// Each size that the trace announces, such as "0: 30x20", with a question mark for a guess.
Words sizes_in(const format::Trace& trace) {
  Words sizes;
  trace.for_each_call(trace.all_calls(), [&](const format::Call& call) {
    for (const format::Event& event : call.events) {
      if (const auto* window = std::get_if<Drawable>(&event)) {
        sizes.push_back(fmt::format("{}: {}x{}{}", call.number.value, window->width, window->height,
                                    window->size_is_guess ? "?" : ""));
      }
    }
  });
  return sizes;
}

class Inference : public Import {
 protected:
  static constexpr int kGlxWidth = 0x801D, kGlxHeight = 0x801E;

  void bind_without_a_clue() { recording_.call("glXMakeCurrent", {1, 7, opaque(0x100)}, 1); }
  void viewport(int width, int height) { recording_.call("glViewport", {0, 0, width, height}); }
  void draw() { recording_.call("glDrawArrays", {GL_POINTS, 0, 0}); }
  void clear() { recording_.call("glClear", {GL_DEPTH_BUFFER_BIT}); }
  void swap() { recording_.call("glXSwapBuffers", {1, 7}); }
  void answer(int name, const Items& values) { recording_.call("glGetIntegerv", {name, array(values)}); }
  void answer_size(int width, int height) {
    recording_.call("glXQueryDrawable", {1, 7, kGlxWidth, array({width})});
    recording_.call("glXQueryDrawable", {1, 7, kGlxHeight, array({height})});
  }
  Words sizes() { return sizes_in(trace()); }
};

TEST_F(Inference, AViewportThatDidNotDrawToTheWindowLeavesItsSize) {
  bind_window(30, 20);
  recording_.call("glPushAttrib", {GL_VIEWPORT_BIT});
  viewport(500, 500);
  recording_.call("glBindFramebufferEXT", {GL_FRAMEBUFFER, 1});
  draw();
  recording_.call("glDeleteFramebuffers", {1, array({1})});
  clear();
  recording_.call("glNewList", {1, GL_COMPILE});
  draw();
  recording_.call("glEndList", {});
  recording_.call("glPopAttrib", {});
  draw();
  viewport(10, 10);
  draw();
  recording_.call("glViewport", {-30, 0, 120, 80});
  draw();
  EXPECT_EQ(sizes(), Words{"0: 30x20"});
}

TEST_F(Inference, ALargerViewportThatDrawsGrowsTheWindowFromTheStartOfItsFrame) {
  bind_window(30, 20);
  swap();
  clear();
  recording_.call("glViewport", {30, 0, 30, 10});
  draw();
  EXPECT_EQ(sizes(), (Words{"0: 30x20", "3: 60x20?"}));
  EXPECT_EQ(notices_.back(),
            "the recording does not show the size of drawable 1 at call 3; 60x20 is a guess, from the "
            "viewports that drew to it");
}

TEST_F(Inference, WithNoOtherClueTheViewportsThatDrewGiveAGuess) {
  bind_without_a_clue();
  viewport(500, 500);
  clear();
  swap();
  viewport(40, 30);
  draw();
  EXPECT_EQ(sizes(), Words{"0: 40x30?"});
}

TEST_F(Inference, AQueryOfABoxThatWasNeverSetGivesTheSize) {
  bind_without_a_clue();
  clear();
  viewport(10, 10);
  draw();
  swap();
  answer(GL_VIEWPORT, {0, 0, 10, 10});
  answer(GL_SCISSOR_BOX, {0, 0, 44, 33});
  EXPECT_EQ(sizes(), Words{"0: 44x33"});
}

TEST_F(Inference, TheFirstViewportQueryGivesTheSize) {
  bind_without_a_clue();
  answer(GL_VIEWPORT, {0, 0, 44, 33});
  EXPECT_EQ(sizes(), Words{"0: 44x33"});
}

TEST_F(Inference, OlderRecordingsOpenWithAnUnmarkedViewportAndScissorBox) {
  bind_without_a_clue();
  viewport(44, 33);
  recording_.call("glScissor", {0, 0, 44, 33});
  EXPECT_EQ(sizes(), Words{"0: 44x33"});
}

TEST_F(Inference, TheWindowSystemsAnswersOutrankViewports) {
  bind_window(30, 20);
  swap();
  viewport(500, 500);
  draw();
  answer_size(20, 10);
  swap();
  draw();
  EXPECT_EQ(sizes(), (Words{"0: 30x20", "3: 20x10"}));
}

TEST_F(Inference, GlsAnswersAboutTheWindowGiveItsFormat) {
  bind_window();
  clear();
  answer(GL_DEPTH_BITS, {16});
  answer(GL_STENCIL_BITS, {0});
  answer(GL_SAMPLES, {4});
  recording_.call("glBindFramebuffer", {GL_FRAMEBUFFER, 1});
  answer(GL_DEPTH_BITS, {32});
  const Drawable window = events<Drawable>(0).at(0);
  EXPECT_EQ(std::tuple(window.depth_bits, window.stencil_bits, window.samples), std::tuple(16, 0, 4));
  EXPECT_FALSE(window.format_is_guess);
  EXPECT_EQ(notices_, Words());
}

TEST_F(Inference, ACoreContextTellsItsDepthBitsOnlyByAttachment) {
  recording_.call("glXCreateContextAttribsARB", {1, opaque(9), kNull, 1, array({0x2091, 3, 0x2092, 3, 0})},
                  opaque(0x100));
  bind_window();
  recording_.call("glGetFramebufferAttachmentParameteriv",
                  {GL_FRAMEBUFFER, GL_DEPTH, GL_FRAMEBUFFER_ATTACHMENT_DEPTH_SIZE, array({32})});
  answer(GL_DEPTH_BITS, {0});
  EXPECT_EQ(events<Drawable>(1).at(0).depth_bits, 32);
  EXPECT_TRUE(events<Drawable>(1).at(0).format_is_guess);  // for its stencil bits
}

TEST_F(Inference, TheProgramsQueriesGiveTheDriversStringsAndLimits) {
  bind_window();
  recording_.call("glGetString", {GL_RENDERER}, text("Acme 9000"));
  recording_.call("glGetString", {GL_VERSION}, text("4.6.0 Acme 512.1"));
  recording_.call("glGetStringi", {GL_EXTENSIONS, 1}, text("GL_B"));
  recording_.call("glGetStringi", {GL_EXTENSIONS, 0}, text("GL_A"));
  answer(GL_NUM_EXTENSIONS, {2});
  answer(GL_MAX_SAMPLES, {32});
  answer(GL_DEPTH_FUNC, {GL_LESS});
  answer(GL_MAX_VIEWPORTS, {12345});
  recording_.call("glGetError", {}, GL_INVALID_ENUM);
  const ContextInfo info = events<ContextInfo>(0).at(0);
  EXPECT_EQ(info->renderer, "Acme 9000");
  EXPECT_EQ(10 * info->major + info->minor, 46);
  EXPECT_EQ(info->extensions, "GL_A GL_B");
  ASSERT_EQ(info->limits.size(), 2U);
  EXPECT_EQ(info->limits[1].name, GL_MAX_SAMPLES);
  EXPECT_EQ(info->limits[1].values, std::vector{32.0});
}

TEST_F(Inference, APartOfTheListOfExtensionsIsNotTakenForTheWhole) {
  bind_window();
  recording_.call("glGetString", {GL_VERSION}, text("4.6"));
  answer(GL_NUM_EXTENSIONS, {2});
  recording_.call("glGetStringi", {GL_EXTENSIONS, 0}, text("GL_A"));
  EXPECT_EQ(events<ContextInfo>(0).at(0)->extensions, "");
}

TEST_F(Inference, AClueThatComesAfterTheBacklogHoldsFromWhereItStillCan) {
  bind_without_a_clue();
  recording_.call("glBufferData",
                  {GL_ARRAY_BUFFER, 40 << 20, blob(std::string(40 << 20, 'x')), GL_STATIC_DRAW});
  clear();
  answer_size(44, 33);
  EXPECT_EQ(sizes(), (Words{"0: 256x256?", "2: 44x33"}));
}

TEST(RealApitrace, AShadowMapsViewportDoesNotResizeThePluginsWindow) {
  for (const auto& [window_system, api] : {std::pair{"glx", "gl"}, {"egl", "egl"}}) {
    SCOPED_TRACE(window_system);
    const std::string recording = scratch_path(window_system + ".trace"s),
                      output = scratch_path("plugin.glft");
    const Outcome recorded =
        run({"apitrace", "trace", "--api", api, "-o", recording, test_program("window_plugin_host"),
             test_program("libwindow_plugin.so"), window_system},
            {virtual_display()});
    ASSERT_EQ(recorded.status, 0) << recorded.errors;
    EXPECT_EQ(format::import_apitrace(recording, output, {.compression_level = 1}).notices, Words());
    const Words sizes = sizes_in(format::Trace(output));
    ASSERT_EQ(sizes.size(), 1U);
    EXPECT_TRUE(sizes[0].ends_with(": 320x240")) << sizes[0];
  }
}

TEST(RealApitrace, ABlockThatWasFoundByListingKeepsItsBinding) {
  const std::string recording = scratch_path("blocks.trace"), output = scratch_path("blocks.glft");
  const Outcome recorded =
      run({"apitrace", "trace", "--api", "egl", "-o", recording, test_program("block_by_index")});
  ASSERT_EQ(recorded.status, 0) << recorded.errors;
  format::import_apitrace(recording, output, {.compression_level = 1});

  const replay::DriverResult driver = replay::DriverSession(output).run({.read_depth = true});
  EXPECT_NEAR(driver.depth.pixels.at(0), 0.25, 1e-6);
  EXPECT_EQ(driver.notices, Words());
}

}  // namespace
}  // namespace glfathom::testing
