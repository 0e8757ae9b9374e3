// One case of each kind of fault that fuzzing has found. Those that were undefined behaviour may pass
// without their fix, except under the asan preset.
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

}  // namespace
}  // namespace glfathom::replay
