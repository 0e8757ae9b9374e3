// What the user is told when this driver refuses what the recording's driver accepted.

#include <gmock/gmock.h>

#include "tests/driver/script.h"

namespace glfathom::replay {
namespace {

using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::StartsWith;

class DriverRefusals : public Script {
 protected:
  // Only NVIDIA's compiler knows the type.
  void compile_for_another_driver(uint32_t shader, std::optional<bool> recorded_status = {}) {
    call(glCreateShader, GL_FRAGMENT_SHADER, shader);
    call(glShaderSource, shader, 1, Source{"void main() { gl_FragColor = half4(1); }"});
    if (recorded_status)
      attach(std::make_shared<const format::ShaderStatus>(format::ShaderStatus{shader, *recorded_status}));
    call(glCompileShader, shader);
  }

  void attach_image(int samples, int side) {
    call(glBindFramebuffer, GL_FRAMEBUFFER, name(glGenFramebuffers));
    const uint32_t image = name(glGenRenderbuffers);
    call(glBindRenderbuffer, GL_RENDERBUFFER, image);
    call(glRenderbufferStorageMultisample, GL_RENDERBUFFER, samples, GL_RGBA8, side, 2);
    call(glFramebufferRenderbuffer, GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_RENDERBUFFER, image);
    call(glCheckFramebufferStatus, GL_FRAMEBUFFER, GL_FRAMEBUFFER_COMPLETE);
  }

  uint32_t name(format::Function generator) {
    call(generator, 1, Names{30});
    return 30;
  }

  testing::Words notices() { return images().notices; }
};

TEST_F(DriverRefusals, AShaderThatCompiledOnlyWhenRecordedIsNamedWithItsLog) {
  start();
  compile_for_another_driver(1, true);
  compile_for_another_driver(2, false);
  compile_for_another_driver(3);
  call(glGetShaderiv, 3, GL_COMPILE_STATUS, Names{GL_FALSE});
  compile_for_another_driver(4);
  EXPECT_THAT(notices(),
              ElementsAre(AllOf(StartsWith("the shader of call 3 does not compile on this driver: "),
                                HasSubstr("half4")),
                          StartsWith("the shader of call 13 ")));
}

TEST_F(DriverRefusals, AnErrorIsNamedUnlessTheRecordingHadItToo) {
  start();
  call(glDepthFunc, 0);
  call(glGetError, GL_INVALID_ENUM);
  call(glEnable, GL_DEPTH_BOUNDS_TEST_EXT + 0x10000);
  call(glGetError, GL_NO_ERROR);
  attach(format::DriverError{GL_NO_ERROR});
  call(glLineWidth, -1);
  attach(format::DriverError{GL_INVALID_VALUE});
  call(glPointSize, -1);
  call(glCullFace, 0);
  EXPECT_THAT(
      notices(),
      ElementsAre(
          StartsWith("this driver refuses call 3, glEnable, which the recording's driver accepted: "
                     "GL_INVALID_ENUM"),
          StartsWith("this driver refuses call 5, glLineWidth, which the recording's driver accepted: "),
          StartsWith("this driver refuses call 7, glCullFace, which the recording's driver may have")));
}

TEST_F(DriverRefusals, AFramebufferThatIsIncompleteOnlyHereIsNamed) {
  start();
  attach_image(0, 1 << 16);
  clear();
  EXPECT_THAT(
      notices(),
      ElementsAre(StartsWith("the framebuffer of call 7 was complete when recorded, and on this "
                             "driver is GL_FRAMEBUFFER_INCOMPLETE_ATTACHMENT"),
                  HasSubstr("call 5, glRenderbufferStorageMultisample"), HasSubstr("call 8, glClear")));
}

TEST_F(DriverRefusals, MoreSamplesThanTheDriverHasBecomeItsMost) {
  start({.id = 1, .share_group = 1, .limits = {{GL_MAX_SAMPLES, {32}}}});
  attach_image(32, 2);
  call(glClearColor, 0, 1, 0, 1);
  clear();
  EXPECT_EQ(centre(), kGreen);
  EXPECT_THAT(notices(),
              ElementsAre(StartsWith("call 5, glRenderbufferStorageMultisample, asks for 32 samples, "
                                     "and this driver has only ")));
  EXPECT_EQ(session().run({.collect_errors = true}).errors.at(0).call, CallNumber(5));
}

TEST_F(DriverRefusals, EveryCommandThatShowsTheDriversPictureSaysSo) {
  start();
  compile_for_another_driver(1, true);
  call(eglSwapBuffers);
  const std::string text = "the shader of call 3 does not compile";
  const testing::Outcome replayed =
      testing::run_glfathom({"replay", finished_path(), "--color", testing::scratch_path("a.png"), "--json"});
  EXPECT_THAT(replayed.errors, HasSubstr(text));
  EXPECT_THAT(replayed.output, AllOf(HasSubstr("driver_notices"), HasSubstr(text)));
  EXPECT_THAT(testing::run_glfathom({"verify", finished_path(), "--driver"}).errors, HasSubstr(text));
  EXPECT_THAT(testing::run_glfathom({"check", finished_path(), "--driver", "--update"}).errors,
              HasSubstr(text));
}

}  // namespace
}  // namespace glfathom::replay
