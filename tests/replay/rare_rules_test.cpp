// Rules that few programs meet, each held against the driver's answers.
#include "replay/analysis/errors.h"
#include "tests/replay/captured.h"

namespace glfathom::testing {
namespace {

struct RareRule {
  const char* scenario;
  uint64_t errors, fewest_answers;
  uint64_t hidden_errors = 0;  // a refused glBegin makes its glEnd an error too
};

class RareRules : public ::testing::TestWithParam<RareRule> {};

TEST_P(RareRules, GiveTheDriversAnswersAndErrors) {
  const Captured program({"rare_rules", GetParam().scenario});
  program.expect_verified(GetParam().fewest_answers);
  EXPECT_EQ(std::stoull(program.output), GetParam().errors);
  EXPECT_EQ(find_errors(*program.session).count, GetParam().errors + GetParam().hidden_errors);
}

INSTANTIATE_TEST_SUITE_P(Topics, RareRules,
                         ::testing::Values(RareRule{"sampler_conflict", 3, 5, 2}, RareRule{"programs", 2, 7},
                                           RareRule{"buffers", 3, 4}, RareRule{"textures", 2, 4},
                                           RareRule{"framebuffers", 4, 7}, RareRule{"es_draw_buffers", 2, 3},
                                           RareRule{"colors", 1, 10}, RareRule{"signed_depth", 0, 1}),
                         [](const auto& rule) { return std::string(rule.param.scenario); });

TEST(SamplerConflicts, NameBothSamplersAndTheUnit) {
  const Captured program({"rare_rules", "sampler_conflict"});
  EXPECT_EQ(find_errors(*program.session).errors.at(0).error.reason,
            "samplers flat_maps and sky are of different types, and both use texture unit 0");
}

}  // namespace
}  // namespace glfathom::testing
