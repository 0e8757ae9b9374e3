// Scenes whose colour is held against the driver's. Each reads back the images that are not the window.
#include <array>
#include <cmath>
#include <string>
#include <vector>

#include "tests/programs/offscreen.h"

namespace {

constexpr const char* kVertex = R"(#version 450 compatibility
  out vec2 at; out vec4 tint;
  void main() { at = gl_Vertex.xy * 0.5 + 0.5; tint = gl_Color; gl_Position = gl_Vertex; })";

GLuint use_fragment(const std::string& text) {
  const std::string whole = "#version 450 compatibility\nin vec2 at; in vec4 tint;\n" + text;
  return use_program({{GL_VERTEX_SHADER, kVertex}, {GL_FRAGMENT_SHADER, whole.c_str()}});
}

void clear() {
  glClearColor(0.2F, 0.4F, 0.6F, 0.8F);
  glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT);
}

void shaded_triangle(float z = 0) {
  glBegin(GL_TRIANGLES);
  glColor4f(1, 0.1F, 0.3F, 0.9F);
  glVertex3f(-0.93F, -0.81F, z);
  glColor4f(0.2F, 1, 0, 0.2F);
  glVertex3f(0.97F, -0.63F, z + 0.2F);
  glColor4f(0, 0.3F, 1, 0.6F);
  glVertex3f(-0.11F, 0.95F, z - 0.2F);
  glEnd();
}

void read_back(GLenum format = GL_RGBA, GLenum type = GL_FLOAT) {
  std::vector<float> pixels(size_t{4} * kSide * kSide);
  glReadPixels(0, 0, kSide, kSide, format, type, pixels.data());
}

std::vector<GLuint> pattern(int side) {
  std::vector<GLuint> texels;
  for (int y = 0; y < side; ++y) {
    for (int x = 0; x < side; ++x)
      texels.push_back((x / 4 + y / 4) % 2 == 0 ? 0xff2040f0
                                                : 0x80000000 | y * 255 / side << 16 | x * 255 / side << 8);
  }
  return texels;
}

GLuint new_texture(GLenum format, int side = kSide, int levels = 1) {
  GLuint texture = 0;
  glGenTextures(1, &texture);
  glBindTexture(GL_TEXTURE_2D, texture);
  glTexStorage2D(GL_TEXTURE_2D, levels, format, side, side);
  return texture;
}

void upload_pattern() {
  new_texture(GL_RGBA8, 64, 7);
  glTexSubImage2D(GL_TEXTURE_2D, 0, 0, 0, 64, 64, GL_RGBA, GL_UNSIGNED_BYTE, pattern(64).data());
  glGenerateMipmap(GL_TEXTURE_2D);
}

GLuint new_framebuffer() {
  GLuint framebuffer = 0;
  glGenFramebuffers(1, &framebuffer);
  glBindFramebuffer(GL_FRAMEBUFFER, framebuffer);
  return framebuffer;
}

GLuint attach(GLenum format, int index = 0, int levels = 1) {
  const GLuint texture = new_texture(format, kSide, levels);
  glFramebufferTexture(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0 + index, texture, 0);
  return texture;
}

void blending() {
  constexpr GLenum kFactors[] = {GL_ZERO,
                                 GL_ONE,
                                 GL_SRC_COLOR,
                                 GL_ONE_MINUS_SRC_COLOR,
                                 GL_DST_COLOR,
                                 GL_ONE_MINUS_DST_COLOR,
                                 GL_SRC_ALPHA,
                                 GL_ONE_MINUS_SRC_ALPHA,
                                 GL_DST_ALPHA,
                                 GL_ONE_MINUS_DST_ALPHA,
                                 GL_CONSTANT_COLOR,
                                 GL_ONE_MINUS_CONSTANT_COLOR,
                                 GL_CONSTANT_ALPHA,
                                 GL_ONE_MINUS_CONSTANT_ALPHA,
                                 GL_SRC_ALPHA_SATURATE};
  new_framebuffer();
  attach(GL_RGBA8);
  glEnable(GL_BLEND);
  glBlendColor(0.7F, 0.5F, 0.1F, 0.35F);
  for (const GLenum equation : {GL_FUNC_ADD, GL_FUNC_SUBTRACT, GL_FUNC_REVERSE_SUBTRACT, GL_MIN, GL_MAX}) {
    glBlendEquation(equation);
    for (size_t i = 0; i < std::size(kFactors); ++i) {
      clear();
      glBlendFuncSeparate(kFactors[i], kFactors[(i + 5) % 14], kFactors[(i + 2) % 15],
                          kFactors[(i + 9) % 14]);
      shaded_triangle();
      read_back();
    }
  }
  glBindFramebuffer(GL_FRAMEBUFFER, 0);
  clear();
}

void logic_and_masks() {
  glEnable(GL_COLOR_LOGIC_OP);
  for (GLenum operation = GL_CLEAR; operation <= GL_SET; ++operation) {
    glColorMask(GL_TRUE, GL_TRUE, GL_TRUE, GL_TRUE);
    clear();
    glColorMask(GL_TRUE, static_cast<GLboolean>(operation % 3 != 0), GL_TRUE, GL_TRUE);
    glLogicOp(operation);
    glColor4ub(0x5a, 0xc3, 0x0f, 0x99);
    quad(-0.7F, -0.6F, 0.8F, 0.5F, 0);
    read_back();
  }
}

void dual_source() {
  clear();
  use_fragment(R"(layout(location = 0, index = 0) out vec4 a; layout(location = 0, index = 1) out vec4 b;
    void main() { a = tint; b = at.xyyx; })");
  glEnable(GL_BLEND);
  glBlendFunc(GL_SRC1_COLOR, GL_ONE_MINUS_SRC1_ALPHA);
  shaded_triangle();
}

void shared_location() {
  clear();
  use_fragment(R"(layout(location = 0) out vec3 color; layout(location = 0, component = 3) out float alpha;
    void main() { color = tint.rgb; alpha = at.x; })");
  glEnable(GL_ALPHA_TEST);
  glAlphaFunc(GL_GREATER, 0.5F);
  shaded_triangle();
}

void many_targets() {
  new_framebuffer();
  std::vector<GLenum> buffers;
  for (const GLenum format :
       {GL_RGBA16F, GL_SRGB8_ALPHA8, GL_RGB10_A2, GL_R11F_G11F_B10F, GL_RG32F, GL_RGB565, GL_RGBA16I}) {
    attach(format, static_cast<int>(buffers.size()));
    buffers.push_back(GL_COLOR_ATTACHMENT0 + buffers.size());
  }
  glDrawBuffers(static_cast<GLsizei>(buffers.size()), buffers.data());
  glEnable(GL_FRAMEBUFFER_SRGB);
  clear();
  constexpr GLint kIntegers[] = {-5, 6, 70, -800};
  glClearBufferiv(GL_COLOR, 6, kIntegers);
  use_fragment(R"(layout(location = 0) out vec4 reals[6]; layout(location = 6) out ivec4 integers;
    void main() { for (int i = 0; i < 6; ++i) reals[i] = tint * (i % 3 == 0 ? 9 : 1); integers = ivec4(gl_FragCoord) - 60; })");
  glEnablei(GL_BLEND, 1);
  glBlendFunci(1, GL_SRC_ALPHA, GL_ONE_MINUS_SRC_ALPHA);
  glColorMaski(2, GL_TRUE, GL_FALSE, GL_TRUE, GL_TRUE);
  shaded_triangle();
  for (const GLenum buffer : buffers) {
    glReadBuffer(buffer);
    buffer == buffers.back() ? read_back(GL_RGBA_INTEGER, GL_INT) : read_back();
  }
  glBindFramebuffer(GL_FRAMEBUFFER, 0);
  clear();
}

void ground() {
  glMatrixMode(GL_PROJECTION);
  glFrustum(-0.5, 0.5, -0.5, 0.5, 1, 40);
  glMatrixMode(GL_MODELVIEW);
  glTranslatef(0.13F, -1, -4);
  glRotatef(-78, 1, 0, 0.1F);
  glBegin(GL_QUADS);
  for (const auto& [x, y] : {std::pair{-3.F, -2.F}, {3.F, -2.F}, {3.F, 14.F}, {-3.F, 14.F}}) {
    glTexCoord2f(x / 3, y / 3);
    glNormal3f(x / 5, 0, 1);
    glVertex2f(x, y);
  }
  glEnd();
}

void fixed_function() {
  clear();
  upload_pattern();
  for (const GLenum switched : {GL_TEXTURE_2D, GL_LIGHTING, GL_LIGHT0, GL_FOG, GL_NORMALIZE})
    glEnable(switched);
  constexpr GLfloat kShine[] = {0.6F, 0.6F, 0.2F, 1}, kFog[] = {0.9F, 0.8F, 0.7F, 1};
  glMaterialfv(GL_FRONT, GL_SPECULAR, kShine);
  glMaterialf(GL_FRONT, GL_SHININESS, 1.5F);
  glLightModeli(GL_LIGHT_MODEL_COLOR_CONTROL, GL_SEPARATE_SPECULAR_COLOR);
  glFogfv(GL_FOG_COLOR, kFog);
  glFogf(GL_FOG_DENSITY, 0.08F);
  ground();
}

void anisotropic() {
  clear();
  upload_pattern();
  glTexParameterf(GL_TEXTURE_2D, GL_TEXTURE_MAX_ANISOTROPY, 8);
  glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_LINEAR_MIPMAP_LINEAR);
  glEnable(GL_TEXTURE_2D);
  ground();
}

void smooth_and_sprites() {
  clear();
  for (const GLenum switched : {GL_BLEND, GL_POINT_SMOOTH, GL_LINE_SMOOTH}) glEnable(switched);
  glBlendFunc(GL_SRC_ALPHA, GL_ONE_MINUS_SRC_ALPHA);
  const auto points = [](GLenum mode, float y) {
    glBegin(mode);
    for (int i = 0; i < 9; ++i)
      glVertex2f(static_cast<float>(i) * 0.21F - 0.83F, y + 0.2F * std::sin(static_cast<float>(i)));
    glEnd();
  };
  glPointSize(11);
  glColor4f(1, 1, 0.5F, 0.4F);
  points(GL_POINTS, -0.7F);
  for (const float width : {1.F, 4.F}) {
    glLineWidth(width);
    points(GL_LINE_STRIP, width / 8 - 0.4F);
  }
  upload_pattern();
  glEnable(GL_TEXTURE_2D);
  glEnable(GL_POINT_SPRITE);
  glTexEnvi(GL_POINT_SPRITE, GL_COORD_REPLACE, GL_TRUE);
  points(GL_POINTS, 0.6F);
}

// Multisampled, resolved, mipmapped, copied, and at last shown.
void chain_of_passes() {
  const GLuint scene = new_framebuffer();
  GLuint samples = 0;
  glGenRenderbuffers(1, &samples);
  glBindRenderbuffer(GL_RENDERBUFFER, samples);
  glRenderbufferStorageMultisample(GL_RENDERBUFFER, 4, GL_RGBA16F, kSide, kSide);
  glFramebufferRenderbuffer(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_RENDERBUFFER, samples);
  const GLuint resolved = new_framebuffer();
  attach(GL_RGBA16F, 0, 4);
  const GLuint blur = use_fragment(R"(uniform sampler2D t;
    void main() { gl_FragColor = (textureLod(t, at, 0) + textureLod(t, at.yx, 2.5)) / 2; })");
  for (int frame = 0; frame < 3; ++frame) {
    if (frame > 0) swap_buffers();
    glUseProgram(0);
    glBindFramebuffer(GL_FRAMEBUFFER, scene);
    clear();
    glRotatef(20, 0, 0, 1);
    shaded_triangle();
    glBindFramebuffer(GL_DRAW_FRAMEBUFFER, resolved);
    glBlitFramebuffer(0, 0, kSide, kSide, 0, 0, kSide, kSide, GL_COLOR_BUFFER_BIT, GL_NEAREST);
    glBindFramebuffer(GL_FRAMEBUFFER, resolved);
    glCopyTexSubImage2D(GL_TEXTURE_2D, 0, 0, 90, 60, 30, 30, 30);
    glGenerateMipmap(GL_TEXTURE_2D);
    glBindFramebuffer(GL_DRAW_FRAMEBUFFER, 0);
    glUseProgram(blur);
    quad(-1, -1, 1, 1, 0);
    glBlitFramebuffer(0, 0, kSide, kSide, 127, 80, 80, 127, GL_COLOR_BUFFER_BIT, GL_LINEAR);
    glBindFramebuffer(GL_FRAMEBUFFER, 0);
  }
}

void pixel_rectangles() {
  clear();
  glWindowPos2i(5, 7);
  glPixelZoom(1.37F, 1);
  glPixelTransferf(GL_RED_SCALE, 0.5F);
  glDrawPixels(40, 40, GL_RGBA, GL_UNSIGNED_BYTE, pattern(40).data());
  glPixelZoom(1, 1);
  glWindowPos2i(70, 60);
  glCopyPixels(0, 0, 50, 50, GL_COLOR);
  glPixelTransferf(GL_RED_SCALE, 1);
  glColor3f(1, 1, 0);
  glWindowPos2i(10, 80);
  glBitmap(32, 32, 0, 0, 0, 0, reinterpret_cast<const GLubyte*>(pattern(8).data()));
}

void color_feeds_depth() {
  new_framebuffer();
  attach(GL_RGBA32F);
  clear();
  shaded_triangle();
  glBindFramebuffer(GL_FRAMEBUFFER, 0);
  clear();
  glEnable(GL_DEPTH_TEST);
  use_fragment(R"(uniform sampler2D t;
    void main() { gl_FragColor = texelFetch(t, ivec2(gl_FragCoord.xy), 0); gl_FragDepth = gl_FragColor.g; })");
  quad(-1, -1, 1, 1, 0);
}

void sample_what(bool is_drawn_to) {
  new_framebuffer();
  attach(GL_RGBA8);
  if (is_drawn_to) clear();
  if (!is_drawn_to) glBindFramebuffer(GL_FRAMEBUFFER, 0);
  use_fragment("uniform sampler2D t; void main() { gl_FragColor = texture(t, at.yx); }");
  quad(-1, -1, 1, 1, 0);
  if (!is_drawn_to) return;
  glBindFramebuffer(GL_FRAMEBUFFER, 0);
  quad(-1, -1, 1, 1, 0);
}

// As automatic exposure does: a frame reads the last level that the frame before it made.
void last_frames_mipmaps() {
  const GLuint framebuffer = new_framebuffer();
  attach(GL_RGBA8, 0, 8);
  const GLuint average =
      use_fragment("uniform sampler2D t; void main() { gl_FragColor = textureLod(t, vec2(0.5), 7); }");
  for (int frame = 0; frame < 3; ++frame) {
    if (frame > 0) swap_buffers();
    glBindFramebuffer(GL_FRAMEBUFFER, framebuffer);
    glUseProgram(0);
    clear();
    shaded_triangle();
    glBindFramebuffer(GL_FRAMEBUFFER, 0);
    clear();
    glUseProgram(average);
    if (frame > 0) quad(-1, -1, 1, 1, 0);
    glGenerateMipmap(GL_TEXTURE_2D);
  }
}

void fetch_from_last_frame() {
  const GLuint framebuffer = new_framebuffer();
  attach(GL_RGBA8);
  clear();
  use_program({{GL_VERTEX_SHADER, kVertex}, {GL_FRAGMENT_SHADER, R"(#version 450
    #extension GL_EXT_shader_framebuffer_fetch : require
    layout(location = 0) inout vec4 color; void main() { color = color.gbra * 0.9 + 0.05; })"}});
  for (int frame = 0; frame < 3; ++frame) {
    if (frame > 0) swap_buffers();
    glBindFramebuffer(GL_FRAMEBUFFER, framebuffer);
    quad(-1, -1, 1, 1, 0);
    glBindFramebuffer(GL_DRAW_FRAMEBUFFER, 0);
    glBlitFramebuffer(0, 0, kSide, kSide, 0, 0, kSide, kSide, GL_COLOR_BUFFER_BIT, GL_NEAREST);
    glBindFramebuffer(GL_FRAMEBUFFER, 0);
  }
}

void smooth_in_perspective() {
  clear();
  glEnable(GL_BLEND);
  glEnable(GL_LINE_SMOOTH);
  glBlendFunc(GL_SRC_ALPHA, GL_ONE_MINUS_SRC_ALPHA);
  glLineWidth(3);
  glBegin(GL_LINES);
  for (int i = 0; i < 9; ++i) {
    const float x = static_cast<float>(i) * 0.2F - 0.83F;
    glVertex4f(x, -0.9F, 0, 1);
    glVertex4f(x * 5 + 0.7F, 0, 0, 6);
  }
  glEnd();
  glBegin(GL_LINE_STRIP);
  for (int i = 0; i < 300; ++i)
    glVertex2f(static_cast<float>(i) * 0.0057F - 0.9F, 0.5F + 0.3F * std::sin(static_cast<float>(i) / 70));
  glEnd();
}

// Mesa 22 lets the first material outlast GL_COLOR_MATERIAL, until the colour changes.
void material_then_color() {
  clear();
  constexpr GLfloat kRed[] = {1, 0, 0, 1};
  glColor3f(0, 1, 0);
  glMaterialfv(GL_FRONT_AND_BACK, GL_DIFFUSE, kRed);
  for (const GLenum switched : {GL_COLOR_MATERIAL, GL_LIGHTING, GL_LIGHT0}) glEnable(switched);
  for (int i = 0; i < 4; ++i) {
    glColor3f(0, 1, i < 2 ? 0 : 1);
    quad(static_cast<float>(i) / 2 - 1, -1, static_cast<float>(i) / 2 - 0.6F, 1, 0);
  }
}

void distant_light() {
  clear();
  constexpr GLfloat kPosition[] = {1, 2, 3, 7e-28F};
  glLightfv(GL_LIGHT0, GL_POSITION, kPosition);
  for (const GLenum switched : {GL_LIGHTING, GL_LIGHT0, GL_COLOR_MATERIAL}) glEnable(switched);
  constexpr GLfloat kAmbient[] = {0.6F, 0.6F, 0.6F, 1};
  glLightfv(GL_LIGHT0, GL_AMBIENT, kAmbient);
  shaded_triangle();
}

void undefined_cut_out() {
  new_texture(GL_RGBA8);
  glTexSubImage2D(GL_TEXTURE_2D, 0, 0, 0, 64, 64, GL_RGBA, GL_UNSIGNED_BYTE, pattern(64).data());
  clear();
  glEnable(GL_DEPTH_TEST);
  use_fragment(
      "uniform sampler2D t; void main() { if (texture(t, at).r < 0.5) discard; gl_FragColor = tint; }");
  quad(-1, -1, -0.1F, -0.1F, 0);
  quad(0, 0, 1, 1, 0);
}

void image_from_outside() {
  GLuint renderbuffer = 0;
  glGenRenderbuffers(1, &renderbuffer);
  glBindRenderbuffer(GL_RENDERBUFFER, renderbuffer);
  glRenderbufferStorage(GL_RENDERBUFFER, GL_RGBA8, 16, 16);
  EGLImage image = eglCreateImage(eglGetCurrentDisplay(), eglGetCurrentContext(), EGL_GL_RENDERBUFFER,
                                  reinterpret_cast<EGLClientBuffer>(uintptr_t{renderbuffer}), nullptr);
  reinterpret_cast<PFNGLEGLIMAGETARGETTEXTURE2DOESPROC>(eglGetProcAddress("glEGLImageTargetTexture2DOES"))(
      GL_TEXTURE_2D, image);
  glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_NEAREST);
  clear();
  glEnable(GL_TEXTURE_2D);
  shaded_triangle();
}

void feedback_loop() { sample_what(true); }
void undefined_texture() { sample_what(false); }

// The second of three draws has one thing changed, which the variable CHANGE names.
void changing() {
  const char* variable = std::getenv("CHANGE");
  const std::string change = variable != nullptr ? variable : "";
  clear();
  shaded_triangle();
  new_texture(GL_RGBA8, 16);
  std::vector<GLuint> texels = pattern(16);
  if (change == "texel") texels[8 * 16 + 8] = 0xffffffff;
  glTexSubImage2D(GL_TEXTURE_2D, 0, 0, 0, 16, 16, GL_RGBA, GL_UNSIGNED_BYTE, texels.data());
  const GLuint program =
      use_fragment(std::string("uniform sampler2D albedo; uniform float exposure;\nvoid main() {\n") +
                   (change == "shader" ? "  vec4 color = texture(albedo, at).bgra;\n"
                                       : "  vec4 color = texture(albedo, at);\n") +
                   "  gl_FragColor = color * exposure;\n}");
  glUniform1f(glGetUniformLocation(program, "exposure"), change == "uniform" ? 0.5F : 0.75F);
  if (change == "state") glColorMask(GL_TRUE, GL_FALSE, GL_TRUE, GL_TRUE);
  quad(-0.5F, -0.5F, 0.5F, 0.5F, 0);
  glUseProgram(0);
  quad(0.6F, 0.6F, 0.9F, 0.9F, 0);
}

constexpr Scenario kScenarios[] = {
    {"blending", blending},
    {"logic_and_masks", logic_and_masks},
    {"dual_source", dual_source},
    {"shared_location", shared_location},
    {"many_targets", many_targets},
    {"fixed_function", fixed_function},
    {"anisotropic", anisotropic},
    {"smooth_and_sprites", smooth_and_sprites},
    {"chain_of_passes", chain_of_passes},
    {"pixel_rectangles", pixel_rectangles},
    {"color_feeds_depth", color_feeds_depth},
    {"feedback_loop", feedback_loop},
    {"undefined_texture", undefined_texture},
    {"changing", changing},
    {"material_then_color", material_then_color},
    {"image_from_outside", image_from_outside},
    {"last_frames_mipmaps", last_frames_mipmaps},
    {"fetch_from_last_frame", fetch_from_last_frame},
    {"smooth_in_perspective", smooth_in_perspective},
    {"distant_light", distant_light},
    {"undefined_cut_out", undefined_cut_out},
};

}  // namespace

int main(int argc, char** argv) { return run_one_frame(kScenarios, argc, argv); }
