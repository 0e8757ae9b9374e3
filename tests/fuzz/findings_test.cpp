// One case of each kind of fault that fuzzing has found. Those that were undefined behaviour may pass
// without their fix, except under the asan preset.
#include <sys/resource.h>

#include "replay/image/pictures.h"
#include "replay/state/buffer.h"
#include "tests/fuzz/hostile_script.h"

namespace glfathom::replay {
namespace {

using Findings = HostileScript;

TEST_F(Findings, ACountThatIsTooWideForItsParameterIsMeasuredAsTheDriverSeesIt) {
  start();
  call(glDeleteTextures, 100'000 - 0x1p32, Names{1});
  expect_said({"replay", "--driver"}, 2, "reads 400000 bytes of textures, and there are 4");
}

TEST_F(Findings, AHalfFloatThatIsTooWideForItsParameterKeepsItsLowBits) {
  start();
  call(glTexCoord1hNV, 0x3c00 - 0x10000);
  call(glGetFloatv, GL_CURRENT_TEXTURE_COORDS, Floats{1, 0, 0, 1});
  expect_said({"verify", "--json"}, 0, "\"agreed\": 1");
}

TEST_F(Findings, APictureSpansTheWidestRangeOfDepth) {
  DepthImage depth(3, 1);
  depth.pixels = {-0x1p127F, 0, 0x1p127F};
  const ColorImage picture = depth_picture(depth, 1, drawn_range(depth, 1));
  EXPECT_EQ(picture.pixels, (std::vector<Color>{{255, 255, 255}, {155, 155, 155}, {56, 56, 56}}));
}

TEST_F(Findings, ALargeBufferTakesNoMemoryUntilItIsWritten) {
  const auto peak_mebibytes = [] {
    rusage usage{};
    getrusage(RUSAGE_SELF, &usage);
    return usage.ru_maxrss >> 10;
  };
  const long before = peak_mebibytes();
  const BufferContents contents(uint64_t{1} << 30);
  EXPECT_EQ(contents.range(123'456'789, 1).element<uint8_t>(0), 0);
  EXPECT_LT(peak_mebibytes() - before, 200);
}

}  // namespace
}  // namespace glfathom::replay
