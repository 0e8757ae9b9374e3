// The front and accumulation buffers, which the pbuffers of driver replay lack.

#include "tests/driver/script.h"

namespace glfathom::replay {
namespace {

class WindowBuffers : public Script {
 protected:
  void SetUp() override {
    format::Drawable window{1, kSide, kSide, 0, 24, 8};
    window.double_buffered = true;
    window.accum_bits = 16;
    start({1, 1}, window);
  }

  void expect_read(uint32_t buffer, Color color) {
    call(glReadBuffer, buffer);
    call(glReadPixels, 1, 1, 1, 1, GL_RGB, GL_UNSIGNED_BYTE,
         std::vector<uint8_t>{color.red, color.green, color.blue});
    ++reads_;
  }

  void check_reads() {
    const DriverAnswers answers = session().run({.check_answers = true}).answers;
    EXPECT_EQ(answers.disagreed, 0U);
    EXPECT_EQ(answers.agreed, reads_);
  }

 private:
  uint64_t reads_ = 0;
};

TEST_F(WindowBuffers, TheFrontHoldsTheFrameThatWasLastSwapped) {
  cover(kRed, 0.5F);
  call(eglSwapBuffers);
  cover(kGreen, 0.5F);
  expect_read(GL_FRONT, kRed);
  expect_read(GL_BACK, kGreen);
  check_reads();
}

TEST_F(WindowBuffers, ADrawToTheFrontLeavesTheBackAloneAndSharesItsDepth) {
  call(glEnable, GL_DEPTH_TEST);
  clear();
  cover(kRed, 0.5F);
  call(glDrawBuffer, GL_FRONT);
  cover(kGreen, 0.25F);
  call(glDrawBuffer, GL_BACK);
  cover(kBlue, 0.375F);
  expect_read(GL_FRONT, kGreen);
  expect_read(GL_BACK, kRed);
  check_reads();
}

TEST_F(WindowBuffers, ADrawToBothReachesBoth) {
  call(glDrawBuffer, GL_FRONT_AND_BACK);
  clear();
  cover(kBlue, 0.5F);
  expect_read(GL_FRONT, kBlue);
  expect_read(GL_BACK, kBlue);
  check_reads();
}

TEST_F(WindowBuffers, AccumulationAddsWeightedFrames) {
  cover(kRed, 0.5F);
  call(glAccum, GL_LOAD, 0.2);
  cover(kGreen, 0.5F);
  call(glAccum, GL_ACCUM, 0.4);
  call(glAccum, GL_RETURN, 1);
  EXPECT_EQ(centre(), (Color{51, 102, 0}));
}

}  // namespace
}  // namespace glfathom::replay
