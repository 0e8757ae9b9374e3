// What the driver chose is recorded and used, so replay agrees with drivers that differ from each other.
#include "tests/choices/scenes.h"

namespace glfathom::testing {
namespace {

class RecordedChoice : public ::testing::TestWithParam<const char*> {};

TEST_P(RecordedChoice, IsExactOnLlvmpipe) { expect_exact(scene(GetParam()).path); }

TEST_P(RecordedChoice, IsExactOnZink) {
  const Captured program = scene(GetParam(), zink());
  ASSERT_TRUE(mentions(json_from({"info", program.path}), "zink"));
  expect_exact(program.path);
}

TEST_P(RecordedChoice, GoesUnnoticedByTheProgram) {
  EXPECT_EQ(scene(GetParam()).output, run({test_program("driver_choices"), GetParam()}).output);
}

INSTANTIATE_TEST_SUITE_P(Scenes, RecordedChoice,
                         ::testing::Values("shared_uniform_block", "shared_storage_block", "unasked_block",
                                           "unnamed_blocks", "unsized_short", "unsized_int", "unsized_float",
                                           "unsized_unasked", "egl_image_target", "most_samples", "offset_16",
                                           "offset_24", "offset_32", "offset_float"),
                         [](const auto& scenario) { return scenario.param; });

TEST(RecordedChoices, AnUnsizedTextureOfShortsTiesWhere24BitsWouldNot) {
  const Captured program = scene("unsized_unasked");
  ASSERT_EQ(program.output, "0 passed\nerror 0\n");
  EXPECT_EQ(program.depth_test(1).actual.samples.passed, 0U);
  EXPECT_EQ(program.depth_test(1).format, raster::DepthFormat::Unorm16);
}

TEST(RecordedChoices, ABufferThatGot24BitsFor32TiesAndBlitsToTheWindow) {
  const Captured program = scene("depth_32", stand_in("MOCK_24_BIT_DEPTH"));
  ASSERT_EQ(program.output, "24 bits\n0 passed\ndepth 0.0625\nerror 0\n");
  expect_exact(program.path);
  EXPECT_NEAR(program.depth().at(5, 5), 0.0625, 1e-7);
}

TEST(RecordedChoices, AnotherOffsetUnitIsMeasured) {
  for (const char* name : {"offset_16", "offset_24", "offset_float"}) {
    const Captured program = scene(name, stand_in("MOCK_SMALL_OFFSET"));
    ASSERT_NE(program.output, scene(name).output);
    expect_exact(program.path);
  }
}

TEST(RecordedChoices, TheRealNumberOfSamplesCountsAndNotTheOneAskedFor) {
  const Captured program = scene("most_samples", stand_in());
  expect_exact(program.path);
  EXPECT_EQ(program.at_draw(0, 0).target().extent.samples, 4);
}

TEST(RecordedChoices, AnUnknownNameForAKnownFormatIsExact) {
  expect_exact(scene("nv_depth_float", stand_in()).path);
  expect_exact(scene("secret_format", stand_in("MOCK_SECRET_ENUMS")).path);
}

TEST(RecordedChoices, MultisampledRenderingToATextureIsInexactAndNoError) {
  const Captured program = scene("multisampled_to_texture", zink());
  ASSERT_EQ(program.output, "error 0\n");
  expect_inexact(program.path, 1, "multisampled rendering to a plain texture");
}

TEST(RecordedChoices, AnEnumThatOnlyTheDriverKnowsIsInexactAndNoError) {
  const Words driver = stand_in("MOCK_SECRET_ENUMS");
  expect_inexact(scene("secret_capability", driver).path, 1, "glEnable with 0x9F01");
  expect_inexact(scene("secret_primitive", driver).path, 1, "glDrawArrays with 0x9F03");
}

TEST(RecordedChoices, ABufferThatOnlyTheDriverKnowsDoesNotStopAClear) {
  const Captured program = scene("secret_buffer", stand_in("MOCK_SECRET_ENUMS"));
  EXPECT_EQ(json_from({"replay", program.path})["errors"], 0);
  program.expect_verified();
}

TEST(RecordedChoices, AnUnknownEnumInADisplayListIsAnAssumptionOnOtherDrivers) {
  EXPECT_EQ(json_from({"replay", scene("secret_in_list").path})["exact"], true);
  const Json replay = json_from({"replay", scene("secret_in_list", zink()).path});
  EXPECT_EQ(replay["inexact_draws"], 1);
  EXPECT_TRUE(mentions(replay, "whether the driver knows 0x9F01")) << replay;
}

TEST(RecordedChoices, AnEnumThatTheDriverRefusesIsAnErrorEachTimeAndChangesNothing) {
  for (const auto& [name, errors] : {std::pair{"secret_capability", 2}, {"refused_extension", 1}}) {
    const Captured program = scene(name);
    ASSERT_TRUE(program.output.ends_with("error 0x500\n"));
    const Json replay = json_from({"replay", program.path});
    EXPECT_EQ(replay["errors"], errors);
    EXPECT_EQ(replay["exact"], true) << replay;
    program.expect_verified();
  }
}

TEST(RecordedChoices, AFloatBufferClearedPastTheFarPlaneIsInexact) {
  const Captured program = scene("clear_past_far_plane");
  ASSERT_EQ(program.output, "depth 2.5\nerror 0\n");
  EXPECT_TRUE(
      mentions(json_from({"replay", program.path, "--frame", "0"})["inexact_reason"], "outside 0 to 1"));
  EXPECT_EQ(json_from({"replay", program.path})["exact"], false);
  EXPECT_EQ(json_from({"verify", program.path})["disagreed"], 0);
}

TEST(RecordedChoices, AFailedLinkQuotesTheCompiler) {
  const Json error = json_from({"errors", scene("broken_shader").path}, 1)["errors"].at(0);
  EXPECT_TRUE(mentions(error, "did not compile") && mentions(error, "undeclared_name")) << error;
}

}  // namespace
}  // namespace glfathom::testing
