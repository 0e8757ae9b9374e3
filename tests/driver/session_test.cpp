// Positions, what-ifs, errors, checks and failures, as a DriverSession's user sees them.

#include <cstdlib>

#include "tests/driver/script.h"

namespace glfathom::replay {
namespace {

using format::Profile;
using Kind = DriverError::Kind;

class DriverReplay : public Script {
 protected:
  void start_testing_depth() {
    start();
    call(glEnable, GL_DEPTH_TEST);
    clear();
  }

  // Red, then green in front, then blue behind both. The second comes from a nested list.
  void compile_three_draws(uint32_t mode) {
    call(glNewList, 12, GL_COMPILE);
    cover(kGreen, 0.25);
    call(glEndList);
    call(glNewList, 1, mode);
    cover(kRed, 0.5);
    call(glListBase, 10);
    call(glCallLists, 1, GL_UNSIGNED_BYTE, std::vector<uint8_t>{2});
    last_begin_ = cover(kBlue, 0.75);
    call(glEndList);
  }

  static Override always(Moment first, Moment last) { return {first, last, Setting::DepthFunc, {GL_ALWAYS}}; }

  CallNumber last_begin_;
};

TEST_F(DriverReplay, GivesColourAndDepthAtEachPositionInAnyOrder) {
  start_testing_depth();
  const CallNumber first = cover(kRed, 0.5), second = cover(kGreen, 0.25);
  EXPECT_EQ(centre({{first - 1}}), kBlack);
  EXPECT_EQ(centre({{first + 1}}), kRed);
  EXPECT_NEAR(images({{second}}).depth.at(3, 3), 0.25, 1e-6);
  EXPECT_EQ(centre({{first}}), kRed);
}

TEST_F(DriverReplay, ADrawableWithNoDepthBitsHasNoDepthBuffer) {
  start({1, 1}, {1, kSide, kSide});
  call(glEnable, GL_DEPTH_TEST);
  clear();
  cover(kRed, 0.25);
  cover(kGreen, 0.5);
  EXPECT_EQ(centre(), kGreen);
  EXPECT_TRUE(images().depth.empty());
}

TEST_F(DriverReplay, ReadsDepthInAnEsContext) {
  for (const uint8_t bits : {16, 24}) {
    start({bits, bits, Profile::Es, 2, 0}, {0, 5, 3, 0, bits});
    call(glClearDepthf, 0.25);
    clear();
    call(eglSwapBuffers);
  }
  const DriverResult result = session().run({.read_frame_depth = true});
  ASSERT_EQ(result.frames.size(), 2U);
  for (const DriverFrame& frame : result.frames) EXPECT_NEAR(frame.depth.pixels.at(14), 0.25, 1e-4);
}

TEST_F(DriverReplay, EachFrameHasItsDrawablesSize) {
  start();
  call(glDrawBuffer, GL_BACK);
  cover(kRed, 0);
  call(glXSwapBuffers);
  attach(format::Drawable{1, 20, 10, 0, 24, 8});
  call(glViewport, 0, 0, 20, 10);
  cover(kGreen, 0);
  call(wglSwapBuffers);
  cover(kBlue, 0);
  const DriverResult result = session().run({.read_color = true, .read_frame_color = true});
  ASSERT_EQ(result.frames.size(), 2U);
  EXPECT_EQ(result.frames[0].color, ColorImage(kSide, kSide, kRed));
  EXPECT_EQ(result.frames[1].color, ColorImage(20, 10, kGreen));
  EXPECT_EQ(result.color, result.frames[1].color);
}

TEST_F(DriverReplay, AnOverrideOfAnyCallOfAPrimitiveHoldsForThatDrawAlone) {
  start_testing_depth();
  cover(kRed, 0.25);
  const CallNumber hidden = cover(kGreen, 0.5);
  cover(kBlue, 0.75);
  EXPECT_EQ(centre(), kRed);
  EXPECT_EQ(centre({}, {always({hidden + 2, 0}, {hidden + 2})}), kGreen);
}

TEST_F(DriverReplay, EverySettingCanBeOverridden) {
  start_testing_depth();
  const CallNumber draw = cover(kRed, 0.5);
  const auto depth_with = [&](Setting setting, double first, double second = 0) {
    return images({}, {{{CallNumber(), 0}, {draw}, setting, {first, second}}}).depth.pixels.at(0);
  };
  EXPECT_EQ(depth_with(Setting::DepthTest, 0), 1);
  EXPECT_NEAR(depth_with(Setting::DepthRange, 0, 0.5), 0.25, 1e-6);
  EXPECT_NEAR(depth_with(Setting::ClearDepth, 0.125), 0.125, 1e-6);
  EXPECT_GT(depth_with(Setting::PolygonOffset, 0, 100000), 0.505);
  EXPECT_EQ(depth_with(Setting::CullFace, GL_FRONT), 1);
  EXPECT_EQ(images({}, {{{draw, 0}, {draw}, Setting::DepthMask, {0}}}).depth.pixels.at(0), 1);
  EXPECT_EQ(centre({}, {{{draw, 0}, {draw}, Setting::CullFace, {GL_BACK}},
                        {{draw, 0}, {draw}, Setting::FrontFace, {GL_CW}}}),
            kBlack);
}

TEST_F(DriverReplay, StopsAndOverridesAtADrawInsideADisplayList) {
  start_testing_depth();
  compile_three_draws(GL_COMPILE);
  const CallNumber list = call(glCallList, 1);
  EXPECT_EQ(centre({{list, 0}}), kRed);
  EXPECT_EQ(centre({{list, 1}}), kGreen);
  EXPECT_EQ(centre({{list, 2}}, {always({list, 2}, {list, 2})}), kBlue);
  EXPECT_EQ(centre({{list}}), kGreen);
  EXPECT_EQ(centre({}, {{{list, 1}, {list, 1}, Setting::DepthFunc, {GL_NEVER}}}), kRed);
}

TEST_F(DriverReplay, AnOverrideIsNotCompiledIntoAList) {
  start_testing_depth();
  compile_three_draws(GL_COMPILE_AND_EXECUTE);
  const CallNumber cleared = clear();
  call(glCallList, 1);
  const Overrides overrides{always({last_begin_, 0}, {last_begin_})};
  EXPECT_EQ(centre({{cleared - 1}}, overrides), kBlue);
  EXPECT_EQ(centre({}, overrides), kGreen);
}

TEST_F(DriverReplay, EachErrorIsGivenAtItsCallAndStillReachesTheProgram) {
  start();
  const CallNumber bad_enum = call(glDepthFunc, GL_DEPTH_TEST);
  call(glBegin, GL_POINTS);
  const CallNumber misplaced = call(glDepthFunc, GL_LESS);
  call(glEnd);
  call(glGetError, GL_INVALID_ENUM);
  call(glGetError, GL_NO_ERROR);
  const DriverResult result = session().run({.collect_errors = true, .check_answers = true});
  ASSERT_EQ(result.errors.size(), 2U);
  EXPECT_EQ(result.errors[0].call, bad_enum);
  EXPECT_EQ(result.errors[0].error, GL_INVALID_ENUM);
  EXPECT_EQ(result.errors[1].call, misplaced);
  EXPECT_EQ(result.errors[1].error, GL_INVALID_OPERATION);
  EXPECT_EQ(result.answers.agreed, 2U);
}

TEST_F(DriverReplay, WrongReadBacksAndSnapshotsDisagree) {
  start_testing_depth();
  cover(kRed, 0.5);
  for (const auto& [color, depth] : {std::pair{kRed, 0.5F}, std::pair{kGreen, 0.51F}}) {
    const std::vector pixels(kSide * kSide, color);
    const Floats depths(kSide * kSide, depth);
    call(glReadPixels, 0, 0, kSide, kSide, GL_RGBA, GL_UNSIGNED_BYTE, pixels);
    const uint64_t hash =
        format::color_hash({reinterpret_cast<const uint8_t*>(pixels.data()), 4 * pixels.size()});
    attach(format::Snapshot{0, 1, kSide, kSide, bytes(depths), true, hash});
    call(eglSwapBuffers);
  }
  const DriverAnswers answers = session().run({.check_answers = true}).answers;
  EXPECT_EQ(answers.agreed, 3U);
  EXPECT_EQ(answers.disagreed, 3U);
  EXPECT_EQ(answers.disagreements.at(0).detail,
            "128 of 256 bytes differ; byte 0 is 255, and the trace has 0");
}

TEST_F(DriverReplay, ACrashIsReportedWithItsCallAndTheSessionGoesOn) {
  start();
  const CallNumber draw = cover(kRed, 0);
  call(glColor3fv, 0);
  EXPECT_EQ(failure(Kind::Crashed), "the driver crashed (Segmentation fault) at call 7, in glColor3fv");
  EXPECT_EQ(centre({{draw}}), kRed);
}

TEST_F(DriverReplay, AMissingVersionIsNamed) {
  start({1, 1, Profile::Core, 9, 1});
  EXPECT_EQ(failure(Kind::NoContext),
            "the driver cannot give an OpenGL 9.1 core context, which the trace needs");
}

TEST_F(DriverReplay, AVersionThatTheProgramDidNotAskForIsOnlyANotice) {
  call(glXCreateContext, 1, 2, 0, 1, 0x500);
  attach(
      std::make_shared<const format::ContextInfo>(format::ContextInfo{1, 1, Profile::Compatibility, 9, 1}));
  attach(format::Binding{1});
  call(glXMakeCurrent, 1, 0, 0x500, 1);
  EXPECT_TRUE(session().run({}).notices.at(0).starts_with("the trace was recorded on OpenGL 9.1"));
}

TEST_F(DriverReplay, AFunctionThatTheDriverLacksIsANotice) {
  start();
  call(glFlushRasterSGIX);
  EXPECT_EQ(session().run({}).notices.at(0),
            "the driver lacks glFlushRasterSGIX, of GL_SGIX_flush_raster, in the context of call 1");
}

TEST_F(DriverReplay, AMachineWithNoDriverGetsASentence) {
  start();
  setenv("__EGL_VENDOR_LIBRARY_FILENAMES", "/nonexistent", 1);
  const std::string text = failure(Kind::NoDriver);
  unsetenv("__EGL_VENDOR_LIBRARY_FILENAMES");
  EXPECT_TRUE(text.starts_with("there is no GL driver to replay on")) << text;
}

TEST_F(DriverReplay, ACallThatNeverEndsCanBeCancelled) {
  start();
  const CallNumber draw = cover(kRed, 0);
  const CallNumber endless = draw_for_minutes();
  std::atomic<bool> cancel = false;
  EXPECT_EQ(failure(Kind::Cancelled,
                    {&cancel, [&](CallNumber reached, CallNumber) { cancel = reached == endless; }}),
            "driver replay was cancelled");
  EXPECT_EQ(centre({{draw}}), kRed);
}

}  // namespace
}  // namespace glfathom::replay
