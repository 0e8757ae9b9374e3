#include "tests/shader/driver.h"

#include <EGL/egl.h>
#include <EGL/eglext.h>

#include <cmath>

#include "raster/texture/target.h"
#include "tests/shader/piglit/canvas.h"

namespace glfathom::raster {
namespace {

constexpr Vec4 kBackground{0.125, 0.25, 0.375, 0.5};

void upload(const Texture& texture, GLenum internal_format, int level) {
  const TextureImage& image = *texture.levels()[level];
  const GLenum target = gl_target(texture.target());
  const bool is_depth = texture.kind() >= TexelKind::Depth;
  const GLenum format = is_depth ? GL_DEPTH_COMPONENT : GL_RGBA;
  std::vector<uint32_t> words;
  for (size_t i = 0; i < image.size(); ++i) {
    const Texel texel = image.get(i);
    words.insert(words.end(), texel.begin(), texel.begin() + (is_depth ? 1 : 4));
  }
  if (target == GL_TEXTURE_CUBE_MAP) {
    for (int face = 0; face < 6; ++face) {
      glTexImage2D(GL_TEXTURE_CUBE_MAP_POSITIVE_X + face, level, internal_format, image.width, image.height,
                   0, format, GL_FLOAT, &words[words.size() / 6 * face]);
    }
  } else if (coordinate_count(texture.target()) == 1) {
    glTexImage1D(target, level, internal_format, image.width, 0, format, GL_FLOAT, words.data());
  } else if (coordinate_count(texture.target()) == 2) {
    glTexImage2D(target, level, internal_format, image.width, image.height, 0, format, GL_FLOAT,
                 words.data());
  } else {
    glTexImage3D(target, level, internal_format, image.width, image.height, image.depth, 0, format, GL_FLOAT,
                 words.data());
  }
}

void set_sampler(GLenum target, const SamplerState& sampler) {
  constexpr GLenum kWraps[] = {GL_REPEAT,
                               GL_MIRRORED_REPEAT,
                               GL_CLAMP_TO_EDGE,
                               GL_CLAMP_TO_BORDER,
                               GL_CLAMP,
                               GL_MIRROR_CLAMP_TO_EDGE,
                               GL_MIRROR_CLAMP_TO_BORDER_EXT,
                               GL_MIRROR_CLAMP_EXT};
  constexpr GLenum kAxes[] = {GL_TEXTURE_WRAP_S, GL_TEXTURE_WRAP_T, GL_TEXTURE_WRAP_R};
  constexpr GLenum kMipmaps[] = {GL_NEAREST, GL_NEAREST_MIPMAP_NEAREST, GL_NEAREST_MIPMAP_LINEAR};
  constexpr GLenum kSwizzles[] = {GL_RED, GL_GREEN, GL_BLUE, GL_ALPHA, GL_ZERO, GL_ONE};
  constexpr GLenum kDepthModes[] = {GL_LUMINANCE, GL_INTENSITY, GL_ALPHA, GL_RED};
  const auto number = [](auto value) { return static_cast<int>(value); };
  for (int i = 0; i < 3; ++i) glTexParameteri(target, kAxes[i], kWraps[number(sampler.wrap[i])]);
  for (int i = 0; i < 4; ++i)
    glTexParameteri(target, GL_TEXTURE_SWIZZLE_R + i, kSwizzles[number(sampler.swizzle[i])]);
  glTexParameteri(target, GL_TEXTURE_MAG_FILTER, GL_NEAREST + number(sampler.mag_filter));
  glTexParameteri(target, GL_TEXTURE_MIN_FILTER,
                  kMipmaps[number(sampler.mipmap_filter)] + number(sampler.min_filter));
  glTexParameterfv(target, GL_TEXTURE_BORDER_COLOR, std::bit_cast<Vec4>(sampler.border).data());
  glTexParameterf(target, GL_TEXTURE_MIN_LOD, sampler.min_lod);
  glTexParameterf(target, GL_TEXTURE_MAX_LOD, sampler.max_lod);
  glTexParameterf(target, GL_TEXTURE_LOD_BIAS, sampler.lod_bias);
  glTexParameteri(target, GL_TEXTURE_COMPARE_MODE, sampler.compare ? GL_COMPARE_REF_TO_TEXTURE : GL_NONE);
  glTexParameteri(target, GL_TEXTURE_COMPARE_FUNC, GL_NEVER + number(sampler.compare_func));
  glTexParameteri(target, GL_DEPTH_TEXTURE_MODE, kDepthModes[number(sampler.depth_mode)]);
  (sampler.seamless_cube ? glEnable : glDisable)(GL_TEXTURE_CUBE_MAP_SEAMLESS);
}

}  // namespace

GLenum gl_target(TextureTarget target) {
  constexpr GLenum kTargets[] = {
      GL_TEXTURE_1D,        GL_TEXTURE_2D,       GL_TEXTURE_3D,       GL_TEXTURE_CUBE_MAP,
      GL_TEXTURE_RECTANGLE, GL_TEXTURE_1D_ARRAY, GL_TEXTURE_2D_ARRAY, GL_TEXTURE_CUBE_MAP_ARRAY};
  return kTargets[static_cast<int>(target)];
}

void AgainstDriver::SetUp() {
  setenv("LIBGL_ALWAYS_SOFTWARE", "1", 1);
  display_ = eglGetPlatformDisplay(EGL_PLATFORM_SURFACELESS_MESA, EGL_DEFAULT_DISPLAY, nullptr);
  ASSERT_TRUE(eglInitialize(display_, nullptr, nullptr) && eglBindAPI(EGL_OPENGL_API));
  context_ = eglCreateContext(display_, EGL_NO_CONFIG_KHR, EGL_NO_CONTEXT, nullptr);
  ASSERT_TRUE(eglMakeCurrent(display_, EGL_NO_SURFACE, EGL_NO_SURFACE, context_));
  GLuint framebuffer = 0, color = 0;
  glGenFramebuffers(1, &framebuffer);
  glBindFramebuffer(GL_FRAMEBUFFER, framebuffer);
  glGenRenderbuffers(1, &color);
  glBindRenderbuffer(GL_RENDERBUFFER, color);
  glRenderbufferStorage(GL_RENDERBUFFER, GL_RGBA32F, kSize, kSize);
  glFramebufferRenderbuffer(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_RENDERBUFFER, color);
  glViewport(0, 0, kSize, kSize);
  key_.clamp_fragment_color = key_.alpha_test_8_bit = false;
  set_corners(AttributeKind::Position, {{-1, -1, 0, 1}, {1, -1, 0, 1}, {-1, 1, 0, 1}, {1, 1, 0, 1}});
}

void AgainstDriver::TearDown() {
  eglMakeCurrent(display_, EGL_NO_SURFACE, EGL_NO_SURFACE, EGL_NO_CONTEXT);
  eglDestroyContext(display_, context_);
}

Vec4 AgainstDriver::vector_between(float low, float high) {
  return {between(low, high), between(low, high), between(low, high), between(low, high)};
}

void AgainstDriver::use_fragment_shader(const std::string& text) {
  const char* characters = text.c_str();
  glUseProgram(glCreateShaderProgramv(GL_FRAGMENT_SHADER, 1, &characters));
  ASSERT_EQ(glGetError(), GL_NO_ERROR) << text;
  programs_ = stages({{Stage::Fragment, text}});
  bindings_.storage = programs_[Stage::Fragment]->initial_storage;
}

void AgainstDriver::add_texture(const Texture& texture, GLenum internal_format) {
  GLuint name = 0;
  glGenTextures(1, &name);
  glActiveTexture(GL_TEXTURE0 + bindings_.textures.size());
  glBindTexture(gl_target(texture.target()), name);
  for (size_t level = 0; level < texture.levels().size(); ++level) upload(texture, internal_format, level);
  set_sampler(gl_target(texture.target()), texture.sampler());
  bindings_.textures.push_back(std::make_shared<const Texture>(texture));
}

void AgainstDriver::set_corners(AttributeKind kind, const std::vector<Vec4>& corners) {
  const void* data = (bindings_.attributes[kind] = array_of(corners)).data.bytes.data();
  if (kind == AttributeKind::Position) {
    glVertexPointer(4, GL_FLOAT, 0, data);
    glEnableClientState(GL_VERTEX_ARRAY);
  } else if (kind == AttributeKind::Normal) {
    glNormalPointer(GL_FLOAT, sizeof(Vec4), data);
    glEnableClientState(GL_NORMAL_ARRAY);
  } else if (kind == AttributeKind::Color) {
    glColorPointer(4, GL_FLOAT, 0, data);
    glEnableClientState(GL_COLOR_ARRAY);
  }
  for (int unit = 0; kind == AttributeKind::TexCoord && unit < kFixedTextureUnits; ++unit) {
    glClientActiveTexture(GL_TEXTURE0 + unit);
    glTexCoordPointer(4, GL_FLOAT, 0, data);
    glEnableClientState(GL_TEXTURE_COORD_ARRAY);
  }
}

std::vector<Vec4> AgainstDriver::draw_on_driver() {
  std::vector<Vec4> pixels(size_t{kSize} * kSize);
  glClampColor(GL_CLAMP_FRAGMENT_COLOR, key_.clamp_fragment_color ? GL_TRUE : GL_FALSE);
  glClearBufferfv(GL_COLOR, 0, kBackground.data());
  glDrawArrays(GL_TRIANGLE_STRIP, 0, 4);
  glReadPixels(0, 0, kSize, kSize, GL_RGBA, GL_FLOAT, pixels.data());
  EXPECT_EQ(glGetError(), GL_NO_ERROR);
  return pixels;
}

int AgainstDriver::count_differences(float tolerance) {
  const std::vector<Vec4> expected = draw_on_driver();
  const auto pipeline = build_pipeline(programs_, key_, Goal::Color);
  EXPECT_EQ(pipeline->unsupported(), "");
  Draw draw{.topology = Topology::TriangleStrip,
            .runs = {{.count = 4}},
            .shading = pipeline,
            .inputs = bindings_.inputs(*pipeline)};
  draw.state.clip.enabled_distances = key_.clip_planes;
  piglit::Canvas canvas(kSize, kSize);
  canvas.clear(kBackground);
  draw.state.viewport = canvas.whole_viewport();
  canvas.draw(draw);
  int count = 0;
  for (int i = 0; i < kSize * kSize; ++i) {
    const Vec4 actual = canvas.pixel(i % kSize, i / kSize);
    bool agrees = true;
    for (int c = 0; c < 4; ++c) agrees &= std::abs(actual[c] - expected[i][c]) <= tolerance;
    if (!agrees && count++ == 0) {
      example_ = "pixel " + std::to_string(i) + " is " + testing::PrintToString(actual) +
                 " but the driver's is " + testing::PrintToString(expected[i]);
    }
  }
  return count;
}

}  // namespace glfathom::raster
