// Traces of version 1, and imports, lack the driver's choices. What the program asked is learnt, and the
// rest is marked.
#include "tests/choices/rewriting.h"
#include "tests/choices/scenes.h"

namespace glfathom::testing {
namespace {

TEST(OlderTraces, LearnABlocksLayoutFromEitherKindOfQuery) {
  for (const char* name : {"shared_uniform_block", "shared_storage_block"}) {
    const Captured program = scene(name);
    expect_exact(without_choices(program.path));
    expect_exact(as_imported(program.path));
  }
}

TEST(OlderTraces, MarkALayoutThatTheProgramNeverAskedFor) {
  expect_inexact(without_choices(scene("unasked_block").path), 1, "block");
}

TEST(OlderTraces, LearnBlockIndicesFromEnumeration) {
  expect_exact(as_imported(scene("enumerated_blocks").path));
}

TEST(OlderTraces, MarkABindingOfAnUnknownBlock) {
  expect_inexact(as_imported(scene("unnamed_blocks").path), 1, "which block");
}

TEST(OlderTraces, LearnDepthBitsFromAQuery) {
  for (const char* name : {"unsized_short", "unsized_int", "unsized_float"})
    expect_exact(without_choices(scene(name).path));
  expect_exact(without_choices(scene("depth_32", stand_in("MOCK_24_BIT_DEPTH")).path));
}

TEST(OlderTraces, MarkDepthBitsThatTheProgramNeverAskedForAndStillCompareThem) {
  const std::string path = without_choices(scene("unsized_unasked").path);
  expect_inexact(path, 2, "bits are a guess");
  EXPECT_GT(json_from({"verify", path})["images"], 0);
}

TEST(OlderTraces, KnowTheOffsetUnitAndSamplePositionsOfLlvmpipeAlone) {
  const Captured offset = scene("offset_24"), samples = scene("most_samples");
  expect_exact(without_choices(offset.path));
  expect_exact(without_choices(samples.path));
  expect_inexact(without_choices(offset.path, "a GPU"), 1, "polygon offset unit");
  expect_inexact(without_choices(samples.path, "a GPU"), 1, "sample positions");
}

TEST(OlderTraces, Take32Samples) {
  expect_inexact(without_choices(scene("most_samples", stand_in()).path), 1, "sample positions");
}

TEST(OlderTraces, InventNoErrorForAnImageThatIsNotModelled) {
  expect_inexact(without_choices(scene("egl_image_target").path), 1, "outside GL");
  expect_inexact(without_choices(scene("nv_depth_float", stand_in()).path), 1, "GL_DEPTH_COMPONENT32F_NV");
  expect_inexact(without_choices(scene("multisampled_to_texture", zink()).path), 1, "plain texture");
}

TEST(OlderTraces, WithdrawAnErrorThatTheProgramsOwnQueryDenies) {
  const std::string path = without_choices(scene("secret_capability", stand_in("MOCK_SECRET_ENUMS")).path);
  EXPECT_EQ(json_from({"errors", path})["count"], 0);
  const Json replay = json_from({"replay", path});
  EXPECT_EQ(replay["errors"], 0);
  EXPECT_EQ(replay["inexact_draws"], 1);
  EXPECT_EQ(json_from({"depth-test", path, "--frame", "0", "--draw", "0"})["exact"], true);
  EXPECT_EQ(json_from({"depth-test", path, "--frame", "0", "--draw", "1"})["exact"], false);
}

}  // namespace
}  // namespace glfathom::testing
