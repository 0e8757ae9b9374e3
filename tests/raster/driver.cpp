#include "tests/raster/driver.h"
#include "tests/support/process.h"

#define GL_GLEXT_PROTOTYPES
#define EGL_NO_X11
#include <EGL/egl.h>
#include <EGL/eglext.h>
#include <GL/gl.h>
#include <GL/glext.h>

#include <array>
#include <cstdlib>
#include <stdexcept>

namespace glfathom::raster::test {
namespace {

void require(bool condition, const std::string& what) {
  if (!condition) throw std::runtime_error("the GL driver failed to " + what);
}

GLuint link(const std::string& vertex, const std::string& fragment) {
  const GLuint program = glCreateProgram();
  for (const GLenum stage : {GL_VERTEX_SHADER, GL_FRAGMENT_SHADER}) {
    const std::string source =
        "#version 430 compatibility\n" + (stage == GL_VERTEX_SHADER ? vertex : fragment);
    const char* text = source.c_str();
    const GLuint shader = glCreateShader(stage);
    glShaderSource(shader, 1, &text, nullptr);
    glCompileShader(shader);
    glAttachShader(program, shader);
  }
  glLinkProgram(program);
  GLint is_linked = 0;
  glGetProgramiv(program, GL_LINK_STATUS, &is_linked);
  require(is_linked != 0, "link " + fragment);
  return program;
}

// Mesa 25 draws nothing to a multisampled pbuffer that has no X server.
EGLDisplay display_for(const CanvasFormat& format) {
  if (!format.is_window || format.extent.samples == 1)
    return eglGetPlatformDisplay(EGL_PLATFORM_SURFACELESS_MESA, nullptr, nullptr);
  const std::string& setting = testing::virtual_display();
  setenv("DISPLAY", setting.substr(setting.find('=') + 1).c_str(), 1);
  return eglGetPlatformDisplay(EGL_PLATFORM_X11_KHR, nullptr, nullptr);
}

EGLConfig choose_config(EGLDisplay display, int samples) {
  const EGLint wanted[] = {EGL_SURFACE_TYPE,
                           EGL_PBUFFER_BIT,
                           EGL_RENDERABLE_TYPE,
                           EGL_OPENGL_BIT,
                           EGL_DEPTH_SIZE,
                           24,
                           EGL_STENCIL_SIZE,
                           8,
                           EGL_SAMPLES,
                           samples,
                           EGL_NONE};
  EGLConfig config = nullptr;
  EGLint found = 0;
  require(eglChooseConfig(display, wanted, &config, 1, &found) && found == 1, "offer a pbuffer");
  return config;
}

void attach_texture(GLenum attachment, GLenum format, const Extent& extent) {
  GLuint texture = 0;
  glGenTextures(1, &texture);
  if (extent.samples > 1) {
    glBindTexture(GL_TEXTURE_2D_MULTISAMPLE, texture);
    glTexStorage2DMultisample(GL_TEXTURE_2D_MULTISAMPLE, extent.samples, format, extent.width, extent.height,
                              GL_TRUE);
  } else {
    glBindTexture(GL_TEXTURE_2D, texture);
    glTexStorage2D(GL_TEXTURE_2D, 1, format, extent.width, extent.height);
  }
  glFramebufferTexture(GL_FRAMEBUFFER, attachment, texture, 0);
}

void bind_new_framebuffer() {
  GLuint framebuffer = 0;
  glGenFramebuffers(1, &framebuffer);
  glBindFramebuffer(GL_FRAMEBUFFER, framebuffer);
}

void attach_depth(DepthFormat format, const Extent& extent) {
  constexpr GLenum kFormats[] = {GL_DEPTH_COMPONENT16, GL_DEPTH24_STENCIL8, GL_DEPTH_COMPONENT32,
                                 GL_DEPTH_COMPONENT32F};
  attach_texture(format == DepthFormat::Unorm24 ? GL_DEPTH_STENCIL_ATTACHMENT : GL_DEPTH_ATTACHMENT,
                 kFormats[static_cast<int>(format)], extent);
}

void enable(GLenum capability, bool is_on) { is_on ? glEnable(capability) : glDisable(capability); }

GLenum to_gl(CompareFunc func) { return GL_NEVER + static_cast<int>(func); }

GLenum to_gl(PolygonMode mode) { return GL_FILL - static_cast<int>(mode); }

GLenum to_gl(StencilOp operation) {
  constexpr GLenum kOperations[] = {GL_KEEP, GL_ZERO,   GL_REPLACE,   GL_INCR,
                                    GL_DECR, GL_INVERT, GL_INCR_WRAP, GL_DECR_WRAP};
  return kOperations[static_cast<int>(operation)];
}

void apply(const PolygonState& polygon) {
  enable(GL_CULL_FACE, polygon.cull_front || polygon.cull_back);
  glCullFace(!polygon.cull_front ? GL_BACK : polygon.cull_back ? GL_FRONT_AND_BACK : GL_FRONT);
  glFrontFace(polygon.front_is_counter_clockwise ? GL_CCW : GL_CW);
  glPolygonMode(GL_FRONT, to_gl(polygon.front_mode));
  glPolygonMode(GL_BACK, to_gl(polygon.back_mode));
  enable(GL_POLYGON_OFFSET_FILL, polygon.offset_fill);
  enable(GL_POLYGON_OFFSET_LINE, polygon.offset_line);
  enable(GL_POLYGON_OFFSET_POINT, polygon.offset_point);
  const auto offset_clamp =
      reinterpret_cast<PFNGLPOLYGONOFFSETCLAMPPROC>(eglGetProcAddress("glPolygonOffsetClamp"));
  offset_clamp(polygon.offset_factor, polygon.offset_units, polygon.offset_clamp);
  enable(GL_POLYGON_SMOOTH, polygon.smooth);
  enable(GL_POLYGON_STIPPLE, polygon.stipple != nullptr);
  if (!polygon.stipple) return;
  std::array<GLubyte, 128> bytes{};
  for (size_t i = 0; i < bytes.size(); ++i)
    bytes[i] = static_cast<GLubyte>((*polygon.stipple)[i / 4] >> (24 - i % 4 * 8));
  glPolygonStipple(bytes.data());
}

void apply(const LineState& line, const PointState& point) {
  glLineWidth(line.width);
  enable(GL_LINE_SMOOTH, line.smooth);
  enable(GL_LINE_STIPPLE, line.stipple);
  glLineStipple(line.stipple_factor, line.stipple_pattern);
  glPointSize(point.size);
  enable(GL_PROGRAM_POINT_SIZE, point.size_from_vertex);
  enable(GL_POINT_SMOOTH, point.smooth);
  enable(GL_POINT_SPRITE, point.sprite);
  glPointParameteri(GL_POINT_SPRITE_COORD_ORIGIN,
                    point.sprite_origin_upper_left ? GL_UPPER_LEFT : GL_LOWER_LEFT);
}

void apply(const MultisampleState& multisample) {
  enable(GL_MULTISAMPLE, multisample.enabled);
  enable(GL_SAMPLE_ALPHA_TO_COVERAGE, multisample.alpha_to_coverage);
  enable(GL_SAMPLE_COVERAGE, multisample.coverage);
  glSampleCoverage(multisample.coverage_value, multisample.coverage_invert);
  glEnable(GL_SAMPLE_MASK);
  glSampleMaski(0, multisample.sample_mask);
}

void apply(GLenum side, const StencilFace& face) {
  glStencilFuncSeparate(side, to_gl(face.func), face.reference, face.value_mask);
  glStencilOpSeparate(side, to_gl(face.on_stencil_fail), to_gl(face.on_depth_fail), to_gl(face.on_pass));
  glStencilMaskSeparate(side, face.write_mask);
}

void apply(const RasterState& state) {
  glViewportIndexedf(0, state.viewport.x, state.viewport.y, state.viewport.width, state.viewport.height);
  glDepthRange(state.viewport.near_depth, state.viewport.far_depth);
  enable(GL_DEPTH_CLAMP, state.clip.depth_clamp);
  glClipControl(state.clip.origin_upper_left ? GL_UPPER_LEFT : GL_LOWER_LEFT,
                state.clip.depth_zero_to_one ? GL_ZERO_TO_ONE : GL_NEGATIVE_ONE_TO_ONE);
  enable(GL_CLIP_DISTANCE0, state.clip.enabled_distances != 0);
  apply(state.polygon);
  apply(state.line, state.point);
  apply(state.multisample);
  enable(GL_SCISSOR_TEST, state.scissor.has_value());
  if (state.scissor)
    glScissor(state.scissor->x, state.scissor->y, state.scissor->width, state.scissor->height);
  enable(GL_STENCIL_TEST, state.stencil.test);
  apply(GL_FRONT, state.stencil.front);
  apply(GL_BACK, state.stencil.back);
  enable(GL_DEPTH_TEST, state.depth.test);
  glDepthMask(state.depth.write);
  glDepthFunc(to_gl(state.depth.func));
  glProvokingVertex(state.provoking_vertex_first ? GL_FIRST_VERTEX_CONVENTION : GL_LAST_VERTEX_CONVENTION);
}

}  // namespace

DriverCanvas::DriverCanvas(const CanvasFormat& format, const std::string& fragment_body,
                           const std::string& interpolation)
    : format_(format), display_(display_for(format)) {
  require(eglInitialize(display_, nullptr, nullptr) && eglBindAPI(EGL_OPENGL_API),
          "open a surfaceless display");
  const Extent& extent = format.extent;
  EGLConfig config = choose_config(display_, format.is_window && extent.samples > 1 ? extent.samples : 0);
  const EGLint size[] = {EGL_WIDTH, extent.width, EGL_HEIGHT, extent.height, EGL_NONE};
  surface_ = eglCreatePbufferSurface(display_, config, size);
  context_ = eglCreateContext(display_, config, EGL_NO_CONTEXT, nullptr);
  require(eglMakeCurrent(display_, surface_, surface_, context_), "make a context");
  if (!format.is_window) {
    bind_new_framebuffer();
    attach_texture(GL_COLOR_ATTACHMENT0, GL_RGBA8, extent);
    if (format.depth) attach_depth(*format.depth, extent);
    require(glCheckFramebufferStatus(GL_FRAMEBUFFER) == GL_FRAMEBUFFER_COMPLETE, "make a framebuffer");
  }
  glUseProgram(
      link("layout(location = 1) in vec4 rest; layout(location = 0) uniform bool clips;" + interpolation +
               " out float value; void main() { gl_Position = gl_Vertex; value = rest.x;"
               "gl_ClipDistance[0] = clips ? rest.y : 1.0; gl_PointSize = rest.w; }",
           interpolation + " in float value; void main() { gl_FragColor = vec4(1);" + fragment_body + "}"));
  clear(1);
}

DriverCanvas::~DriverCanvas() {
  eglMakeCurrent(display_, EGL_NO_SURFACE, EGL_NO_SURFACE, EGL_NO_CONTEXT);
  eglDestroyContext(display_, context_);
  eglDestroySurface(display_, surface_);
}

void DriverCanvas::clear(double depth) {
  apply(RasterState{});
  glClearDepth(depth);
  glClear(GL_DEPTH_BUFFER_BIT | GL_STENCIL_BUFFER_BIT);
}

uint64_t DriverCanvas::run(const Draw& draw) {
  apply(draw.state);
  // llvmpipe heeds the distances that a shader writes even when none is enabled.
  glUniform1i(0, draw.state.clip.enabled_distances);
  const auto* vertices = reinterpret_cast<const TestVertex*>(draw.inputs.attributes[0].data.bytes.data());
  std::vector<GLboolean> edge_flags(draw.inputs.attributes[0].data.bytes.size() / sizeof(TestVertex));
  for (size_t i = 0; i < edge_flags.size(); ++i) edge_flags[i] = vertices[i].edge_flag != 0;
  glVertexPointer(4, GL_FLOAT, sizeof(TestVertex), &vertices->x);
  glVertexAttribPointer(1, 4, GL_FLOAT, GL_FALSE, sizeof(TestVertex), &vertices->value);
  glEdgeFlagPointer(0, edge_flags.data());
  glEnableClientState(GL_VERTEX_ARRAY);
  glEnableVertexAttribArray(1);
  glEnableClientState(GL_EDGE_FLAG_ARRAY);

  GLuint query = 0;
  glGenQueries(1, &query);
  glBeginQuery(GL_SAMPLES_PASSED, query);
  for (const VertexRun& part : draw.runs) {
    glDrawArrays(static_cast<GLenum>(draw.topology), static_cast<GLint>(part.first),
                 static_cast<GLsizei>(part.count));
  }
  glEndQuery(GL_SAMPLES_PASSED);
  GLuint64 passed = 0;
  glGetQueryObjectui64v(query, GL_QUERY_RESULT, &passed);
  glDisableClientState(GL_EDGE_FLAG_ARRAY);
  glDisableVertexAttribArray(1);
  require(glGetError() == GL_NO_ERROR, "draw");
  return passed;
}

std::vector<float> DriverCanvas::read_sample(int sample) {
  const Extent& extent = format_.extent;
  GLint framebuffer = 0, program = 0;
  glGetIntegerv(GL_FRAMEBUFFER_BINDING, &framebuffer);
  glGetIntegerv(GL_CURRENT_PROGRAM, &program);
  apply(RasterState{.viewport = {0, 0, static_cast<float>(extent.width), static_cast<float>(extent.height)}});
  bind_new_framebuffer();
  attach_texture(GL_COLOR_ATTACHMENT0, GL_R32F, {extent.width, extent.height});
  const GLuint reader =
      link("void main() { gl_Position = gl_Vertex; }",
           "uniform sampler2DMS depth; layout(location = 0) uniform int index; void main() {"
           "gl_FragColor = texelFetch(depth, ivec2(gl_FragCoord.xy), index); }");
  glUseProgram(reader);
  glUniform1i(0, sample);
  glRectf(-1, -1, 1, 1);
  std::vector<float> values(static_cast<size_t>(extent.width) * extent.height);
  glReadPixels(0, 0, extent.width, extent.height, GL_RED, GL_FLOAT, values.data());
  glBindFramebuffer(GL_FRAMEBUFFER, framebuffer);
  glUseProgram(program);
  return values;
}

Habits DriverCanvas::habits() const {
  return habits_of_version(reinterpret_cast<const char*>(glGetString(GL_VERSION)));
}

std::vector<double> DriverCanvas::depths() {
  const Extent& extent = format_.extent;
  const size_t area = static_cast<size_t>(extent.width) * extent.height;
  std::vector<double> result;
  if (extent.samples > 1 && !format_.is_window) {
    for (int sample = 0; sample < extent.samples; ++sample) {
      for (const float value : read_sample(sample)) result.push_back(value);
    }
  } else if (format_.depth == DepthFormat::Float32) {
    std::vector<float> values(area);
    glReadPixels(0, 0, extent.width, extent.height, GL_DEPTH_COMPONENT, GL_FLOAT, values.data());
    result.assign(values.begin(), values.end());
  } else {
    std::vector<uint32_t> values(area);
    glReadPixels(0, 0, extent.width, extent.height, GL_DEPTH_COMPONENT, GL_UNSIGNED_INT, values.data());
    for (const uint32_t value : values) result.push_back(decode_depth(DepthFormat::Unorm32, value));
  }
  require(glGetError() == GL_NO_ERROR, "read depth");
  return result;
}

std::vector<uint8_t> DriverCanvas::stencils() const {
  std::vector<uint8_t> values(static_cast<size_t>(format_.extent.width) * format_.extent.height);
  glPixelStorei(GL_PACK_ALIGNMENT, 1);
  glReadPixels(0, 0, format_.extent.width, format_.extent.height, GL_STENCIL_INDEX, GL_UNSIGNED_BYTE,
               values.data());
  return values;
}

}  // namespace glfathom::raster::test
