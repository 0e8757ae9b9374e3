// Fine points of GLSL that are not modelled are reported, where they could change depth.
#include "tests/fuzz/hostile_script.h"

namespace glfathom::replay {
namespace {

class FinePoints : public HostileScript {
 protected:
  std::string replay_with(uint8_t samples, const std::string& fragment_shader) {
    start({1, 1}, {1, kSide, kSide, samples, 24, 8});
    call(glEnable, GL_DEPTH_TEST);
    call(glEnable, GL_ALPHA_TEST);
    call(glAlphaFunc, GL_GREATER, 0.5);
    clear();
    use_shader(GL_FRAGMENT_SHADER, "#version 440 compatibility\n" + fragment_shader);
    cover(kRed, 0.5F);
    return run({"replay"}, 0);
  }

  const std::string centroid_ =
      "in vec4 gl_Color; void main() { gl_FragColor = interpolateAtCentroid(gl_Color); }";
};

TEST_F(FinePoints, CentroidInputsAreExact) {
  for (const int samples : {0, 4})
    EXPECT_EQ(replay_with(samples, centroid_).find("nexact"), std::string::npos);
}

}  // namespace
}  // namespace glfathom::replay
