// Each limit of docs/limits.md gives a message that names it. Without the limit most of these would not end.
#include "tests/fuzz/hostile_script.h"

namespace glfathom::replay {
namespace {

std::string repeated(const std::string& part, size_t times) {
  std::string whole;
  while (times-- > 0) whole += part;
  return whole;
}

class Limits : public HostileScript {
 protected:
  void expect_refused(const std::string& words) { expect_said({"replay"}, 2, words); }
  void expect_both_refuse(const std::string& words) {
    expect_refused(words);
    expect_said({"replay", "--driver"}, 2, words);
  }

  void expect_inexact_draw(const std::string& words) {
    call(glEnable, GL_DEPTH_TEST);
    clear();
    cover(kRed, 0.5F);
    expect_said({"replay"}, 0, words);
  }

  void expect_inexact_shader(uint32_t stage, const std::string& source, const std::string& words) {
    start_drawing();
    use_shader(stage, source);
    cover(kRed, 0.5F);
    expect_said({"replay"}, 0, words);
  }
};

TEST_F(Limits, AWindowsSide) {
  start({1, 1}, {1, 16385, 1, 0, 24, 8});
  expect_inexact_draw("its window of 16385x1 with 0 samples is over glfathom's limits");
  expect_said({"replay", "--driver"}, 2,
              "a window's side in pixels is 16385, over glfathom's limit of 16384");
}

TEST_F(Limits, SamplesInAPixel) {
  start({1, 1}, {1, kSide, kSide, 64, 24, 8});
  expect_inexact_draw("with 64 samples is over glfathom's limits");
}

TEST_F(Limits, SamplesInAnImage) {
  start();
  call(glBindRenderbuffer, GL_RENDERBUFFER, 1);
  call(glRenderbufferStorageMultisample, GL_RENDERBUFFER, 4, GL_DEPTH_COMPONENT24, 16384, 16384);
  call(glBindFramebuffer, GL_FRAMEBUFFER, 1);
  call(glFramebufferRenderbuffer, GL_FRAMEBUFFER, GL_DEPTH_ATTACHMENT, GL_RENDERBUFFER, 1);
  expect_inexact_draw("image of 16384x16384x1 with 4 samples is over glfathom's limits");
}

TEST_F(Limits, LayersInAnImage) {
  start({.id = 1, .share_group = 1, .limits = {{GL_MAX_ARRAY_TEXTURE_LAYERS, {1e6}}}});
  call(glBindTexture, GL_TEXTURE_2D_ARRAY, 1);
  call(glTexStorage3D, GL_TEXTURE_2D_ARRAY, 1, GL_DEPTH_COMPONENT24, 1, 1, 65537);
  call(glBindFramebuffer, GL_FRAMEBUFFER, 1);
  call(glFramebufferTextureLayer, GL_FRAMEBUFFER, GL_DEPTH_ATTACHMENT, 1, 0, 65536);
  expect_inexact_draw("image of 1x1x65537 with 0 samples is over glfathom's limits");
}

TEST_F(Limits, TexelsThatBearOnDepth) {
  start_drawing();
  call(glTexImage2D, GL_TEXTURE_2D, 0, GL_RGBA8, 16384, 16384, 0, GL_RGBA, GL_UNSIGNED_BYTE, 0);
  call(glTexParameteri, GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_NEAREST);
  call(glEnable, GL_TEXTURE_2D);
  call(glEnable, GL_ALPHA_TEST);
  call(glAlphaFunc, GL_GREATER, 0.5);
  cover(kRed, 0.5F);
  expect_refused("is needed is 268435456, over glfathom's limit of 134217728");
}

TEST_F(Limits, ABuffersSize) {
  start_drawing();
  call(glBindBuffer, GL_ARRAY_BUFFER, 1);
  call(glBufferData, GL_ARRAY_BUFFER, 0x1p40, 0, GL_STATIC_DRAW);
  call(glVertexPointer, 2, GL_FLOAT, 0, 0);
  call(glEnableClientState, GL_VERTEX_ARRAY);
  call(glDrawArrays, GL_TRIANGLES, 0, 3);
  expect_said({"replay"}, 0, "over the limit of 2 GiB");
}

TEST_F(Limits, VerticesInADraw) {
  start_drawing();
  call(glDrawArrays, GL_POINTS, 0, INT32_MAX);
  expect_both_refuse("vertices in a draw is 2147483647, over glfathom's limit of 1073741824");
}

TEST_F(Limits, InstancesCountAsVertices) {
  start_drawing();
  call(glDrawArraysInstanced, GL_TRIANGLES, 0, 3, 1e9);
  expect_both_refuse("vertices in a draw is 3000000000, over glfathom's limit of 1073741824");
}

TEST_F(Limits, CommandsInAnIndirectDraw) {
  start_drawing();
  call(glMultiDrawArraysIndirect, GL_TRIANGLES, Names(4), 5e6, 0);
  expect_refused("commands in an indirect draw is 5000000, over glfathom's limit of 4194304");
}

TEST_F(Limits, PointsInAnEvaluatorsMesh) {
  start_drawing();
  call(glMap1f, GL_MAP1_VERTEX_3, 0, 1, 3, 2, Floats(6));
  call(glEnable, GL_MAP1_VERTEX_3);
  call(glEvalMesh1, GL_POINT, 0, INT32_MAX);
  expect_refused("limit of 4194304");
}

TEST_F(Limits, CallsThatAListExpandsTo) {
  start_drawing();
  call(glNewList, 1, GL_COMPILE);
  cover(kRed, 0.5F);
  call(glCallList, 1);
  call(glCallLists, 1, GL_UNSIGNED_INT, Names{1});
  call(glEndList);
  call(glCallList, 1);
  expect_both_refuse("a display list expands to more than glfathom's limit of 134217728 calls");
}

TEST_F(Limits, AListThatCallsItselfRuns64Times) {
  start_drawing();
  call(glNewList, 1, GL_COMPILE);
  cover(kRed, 0.5F);
  call(glCallList, 1);
  call(glEndList);
  call(glCallList, 1);
  expect_said({"replay"}, 0, "64 draws");
  run({"replay", "--driver"}, 0);
}

TEST_F(Limits, DisplayLists) {
  start();
  call(glGenLists, 1, 1);
  call(glGenLists, 1 << 22, 2);
  expect_refused("display lists is 4194305, over glfathom's limit of 4194304");
}

TEST_F(Limits, Contexts) {
  for (uint32_t id = 1; id <= 4097; ++id)
    attach(std::make_shared<const format::ContextInfo>(format::ContextInfo{id, 1}));
  call(eglMakeCurrent);
  expect_refused("contexts is 4097, over glfathom's limit of 4096");
}

TEST_F(Limits, AShadersSource) {
  start();
  use_shader(GL_VERTEX_SHADER, std::string(17 << 20, ' '));
  expect_refused("over glfathom's limit of 16777216");
}

TEST_F(Limits, AShadersTextToCompile) {
  expect_inexact_shader(GL_VERTEX_SHADER, std::string(5 << 20, ' '), "limit of 4 MiB");
}

TEST_F(Limits, StepsOfAVertexShader) {
  expect_inexact_shader(GL_VERTEX_SHADER,
                        "void main() { vec4 p = gl_Vertex; while (p.w > 0.) p.x += 1.; gl_Position = p; }",
                        "step budget");
}

TEST_F(Limits, StepsOfAFragmentShader) {
  expect_inexact_shader(GL_FRAGMENT_SHADER,
                        "void main() { float z = gl_FragCoord.z; while (z >= 0.) z *= z; gl_FragDepth = z; }",
                        "step budget");
}

TEST_F(Limits, MacrosThatDoubleOneAnother) {
  std::string source = "#define M0\n";
  for (int i = 0; i < 60; ++i) {
    const std::string inner = " M" + std::to_string(i);
    source.append("#define M").append(std::to_string(i + 1)).append(inner).append(inner) += '\n';
  }
  expect_inexact_shader(GL_VERTEX_SHADER, source + "void main() { M60 }", "limit of 4194304 tokens");
}

TEST_F(Limits, AMacroThatDoublesItsArgument) {
  expect_inexact_shader(
      GL_VERTEX_SHADER,
      "#define T(x) x x\nvoid main() {" + repeated("T(", 60) + ";" + repeated(")", 60) + "}",
      "limit of 4194304 tokens");
}

TEST_F(Limits, MacrosInsideMacros) {
  expect_inexact_shader(GL_VERTEX_SHADER, "#define T(x) x\n" + repeated("T(", 300) + repeated(")", 300),
                        "limit of 256 deep");
}

TEST_F(Limits, ALongCondition) {
  expect_inexact_shader(GL_VERTEX_SHADER, "#if " + repeated("(", 100'000) + "\n#endif",
                        "limit of 4096 tokens");
}

TEST_F(Limits, ALongStatement) {
  expect_inexact_shader(GL_VERTEX_SHADER,
                        "vec4 a; void main() { gl_Position = a" + repeated("+a", 200'000) + "; }",
                        "nested more than 1000 deep");
}

TEST_F(Limits, SecondsInOneCallOfTheDriver) {
  start_drawing();
  draw_for_minutes();
  expect_said({"replay", "--driver"}, 2, "after the limit of 2 seconds", {"GLFATHOM_DRIVER_SECONDS=2"});
}

}  // namespace
}  // namespace glfathom::replay
