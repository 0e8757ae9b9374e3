// The depth test as GL's reference pages define it, each rule through a real captured program.
#include "format/registry/enums.h"
#include "replay/analysis/errors.h"
#include "tests/replay/captured.h"

namespace glfathom::testing {
namespace {

using raster::CompareFunc;
using raster::SampleCounts;

constexpr float kStep = 1.0F / (1 << 23);

// A quarter of the window is nearer than what is stored, an eighth is equal, and the rest is farther.
void expect_banded_counts(const replay::DepthTestReport& report) {
  constexpr uint64_t kLess = kPixels / 4, kEqual = kPixels / 8, kGreater = kPixels * 5 / 8;
  const std::pair<uint32_t, uint64_t> expected[] = {{GL_NEVER, 0},
                                                    {GL_LESS, kLess},
                                                    {GL_EQUAL, kEqual},
                                                    {GL_LEQUAL, kLess + kEqual},
                                                    {GL_GREATER, kGreater},
                                                    {GL_NOTEQUAL, kLess + kGreater},
                                                    {GL_GEQUAL, kEqual + kGreater},
                                                    {GL_ALWAYS, kPixels}};
  for (const auto& [func, passed] : expected) {
    EXPECT_EQ(report.functions.counts[func - GL_NEVER], (SampleCounts{passed, kPixels - passed}))
        << format::enum_name(func);
  }
  EXPECT_FALSE(report.doubt);
}

TEST(DepthRules, EachFunctionComparesIncomingWithStored) {
  for (uint32_t func = GL_NEVER; func <= GL_ALWAYS; ++func) {
    const Captured program({"depth_rules", "eight-functions", std::to_string(func)});
    const replay::DepthTestReport report = program.depth_test(1);
    expect_banded_counts(report);
    EXPECT_EQ(replay::func_name(report.state.func), format::enum_name(func));
    EXPECT_EQ(report.actual.samples.passed, std::stoull(program.output));
    program.expect_verified(2);
  }
}

TEST(DepthRules, ASixteenBitBufferComparesAlike) {
  const Captured program({"depth_rules", "eight-functions-16"});
  EXPECT_EQ(program.depth_test(1).format, raster::DepthFormat::Unorm16);
  expect_banded_counts(program.depth_test(1));
  program.expect_verified(2);
}

TEST(DepthRules, EightCountsFromOneCaptureEqualEightRealRuns) {
  const replay::DepthTestReport report = Captured({"depth_rules", "overlap"}).depth_test(1);
  for (uint32_t func = GL_NEVER; func <= GL_ALWAYS; ++func) {
    const double driver =
        std::stod(run({test_program("depth_rules"), "overlap", std::to_string(func)}).output);
    EXPECT_NEAR(report.functions.counts[func - GL_NEVER].passed, driver, 0.002 * driver)
        << format::enum_name(func);
    EXPECT_EQ(driver == 0, func == GL_NEVER);
  }
}

TEST(DepthRules, InitiallyTheFunctionIsLessAndTheTestIsDisabled) {
  const Captured program({"depth_rules", "initial"});
  EXPECT_EQ(program.depth_test(0).state.func, CompareFunc::Less);
  EXPECT_FALSE(program.depth_test(0).state.test);
  program.expect_verified(4);
}

TEST(DepthRules, GettersReportTheState) { Captured({"depth_rules", "getters"}).expect_verified(8 * 4); }

TEST(DepthRules, WithTheTestDisabledEveryFragmentPassesAndNothingIsWritten) {
  const Captured program({"depth_rules", "disabled"});
  const replay::DepthTestReport report = program.depth_test(0);
  EXPECT_EQ(report.actual.samples, (SampleCounts{kPixels, 0}));
  EXPECT_NEAR(program.depth().at(64, 64), 0.25, kStep);
  EXPECT_EQ(report.functions.counts[GL_LESS - GL_NEVER], (SampleCounts{0, kPixels}))
      << "the eight are with the test enabled";
  program.expect_verified(2);
}

TEST(DepthRules, WithNoDepthBufferEveryFragmentPasses) {
  const Captured program({"depth_rules", "no-buffer"});
  const replay::DepthTestReport report = program.depth_test(0);
  EXPECT_FALSE(report.format);
  EXPECT_EQ(report.actual.samples, (SampleCounts{kPixels, 0}));
  for (const SampleCounts& counts : report.functions.counts) EXPECT_EQ(counts, (SampleCounts{kPixels, 0}));
  program.expect_verified();
}

TEST(DepthRules, AlwaysWritesUnconditionally) {
  const Captured program({"depth_rules", "always"});
  EXPECT_NEAR(program.depth().at(64, 64), 0.75, kStep);
  program.expect_verified();
}

TEST(DepthRules, TheMaskStopsWritesButNotTheTest) {
  const Captured program({"depth_rules", "masked"});
  EXPECT_EQ(program.depth_test(0).actual.samples.passed, kPixels);
  EXPECT_EQ(program.depth().at(64, 64), 1);
  program.expect_verified(2);
}

void expect_refused(const char* scenario, uint32_t error) {
  const Captured program({"depth_rules", scenario});
  const replay::ErrorReport report = find_errors(*program.session);
  ASSERT_EQ(report.errors.size(), 1U);
  EXPECT_EQ(report.errors[0].error.error, error);
  EXPECT_EQ(program.function_at(report.errors[0].error.call), "glDepthFunc");
  EXPECT_EQ(program.depth_test(0).state.func, CompareFunc::Greater);
  program.expect_verified(5);
}

TEST(DepthRules, AnotherValueIsAnInvalidEnumAndTheFunctionStays) {
  expect_refused("invalid-enum", GL_INVALID_ENUM);
}

TEST(DepthRules, ACallInsideBeginAndEndIsAnInvalidOperationAndTheFunctionStays) {
  expect_refused("inside-begin", GL_INVALID_OPERATION);
}

TEST(DepthRules, TheRangeMapsDepth) {
  const Captured program({"depth_rules", "range"});
  EXPECT_NEAR(program.depth().at(64, 64), 0.625, kStep);
  program.expect_verified();
}

TEST(DepthRules, PolygonOffsetBreaksATie) {
  const Captured program({"depth_rules", "offset"});
  EXPECT_EQ(program.depth_test(1).actual.samples.passed, kPixels);
  EXPECT_LT(program.depth().at(64, 64), 0.5 - 4 * kStep);
  program.expect_verified(2);
}

TEST(DepthRules, TheSameHoldsInACoreProfileAndInEs2) {
  for (const char* api : {"core", "es2"}) {
    const Captured program({"depth_rules", api});
    expect_banded_counts(program.depth_test(1));
    EXPECT_EQ(program.depth_test(1).state.func, CompareFunc::Less);
    EXPECT_EQ(find_errors(*program.session).errors.at(0).error.error, GL_INVALID_ENUM);
    program.expect_verified(6);
  }
}

}  // namespace
}  // namespace glfathom::testing
