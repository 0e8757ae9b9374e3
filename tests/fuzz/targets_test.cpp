// A short run of each fuzz target, with a fixed seed, which keeps them working between real runs.
#include "tests/fuzz/targets.h"

#include <gtest/gtest.h>

#include "format/trace.h"
#include "replay/analysis/whole_replay.h"
#include "tests/fuzz/call_list.h"
#include "tests/support/process.h"

namespace glfathom::fuzz {
namespace {

std::string sample_capture() {
  std::string path = testing::scratch_path("sample.glft");
  const testing::Outcome outcome = testing::run_glfathom(
      {"capture", "-o", path, "--frames", "2", "--", testing::test_program("changing_scene")});
  EXPECT_EQ(outcome.status, 0) << outcome.errors;
  return path;
}

void expect_mutants_to_run(const Target& target, const std::string& path, int count) {
  Mutator mutator;
  mutator.mutate_bytes = [&](std::string& bytes) {
    if (!bytes.empty()) mutator.any_of(bytes) ^= static_cast<char>(1 << mutator.below(8));
  };
  const std::string seed = target.seed_from(path);
  for (int i = 0; i < count; ++i) {
    std::string input = seed;
    target.mutate(input, mutator);
    EXPECT_NO_THROW(target.run(input)) << "mutant " << i;
  }
}

TEST(FuzzTargets, ASeedStillDrawsWithNoError) {
  const std::string path = testing::scratch_path("seed.glft");
  write_trace(decode(encode(sample_trace(format::Trace(sample_capture())))), path);
  replay::Session session(std::make_shared<const format::Trace>(path));
  const replay::WholeReplay result = replay_everything(session);
  EXPECT_GT(result.draws.draws, 0U);
  EXPECT_EQ(result.draws.inexact + result.errors, 0U);
}

TEST(FuzzTargets, ReplayTakesMutatedCalls) { expect_mutants_to_run(replay_target, sample_capture(), 100); }
TEST(FuzzTargets, ImportTakesMutatedRecordings) {
  expect_mutants_to_run(import_target, sample_capture(), 100);
}
TEST(FuzzTargets, TheReaderTakesMutatedRecords) {
  expect_mutants_to_run(trace_target, sample_capture(), 1000);
}

TEST(FuzzTargets, TheBaselineReaderTakesMutatedText) {
  const std::string trace = sample_capture();
  ASSERT_EQ(testing::run_glfathom({"check", trace, "--update"}).status, 0);
  expect_mutants_to_run(baseline_target, testing::scratch_path("sample.glft.baseline"), 200);
}

}  // namespace
}  // namespace glfathom::fuzz
