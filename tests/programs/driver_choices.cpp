// Programs whose depth turns on something that GL leaves to the driver: driver_choices NAME
#include <array>
#include <string>

#include "tests/programs/offscreen.h"
#include "tests/programs/secret_enums.h"

namespace {

void cover(float z) { quad(-1, -1, 1, 1, z); }

void clear() {
  glEnable(GL_DEPTH_TEST);
  glClear(GL_DEPTH_BUFFER_BIT);
}

void print_depth() {
  float depth = -1;
  glReadPixels(kSide / 2, kSide / 2, 1, 1, GL_DEPTH_COMPONENT, GL_FLOAT, &depth);
  std::printf("depth %g\n", depth);
}

void print_bits() {
  GLint bits = 0;
  glGetIntegerv(GL_DEPTH_BITS, &bits);
  std::printf("%d bits\n", bits);
}

void bind_new_framebuffer() {
  GLuint framebuffer = 0;
  glGenFramebuffers(1, &framebuffer);
  glBindFramebuffer(GL_FRAMEBUFFER, framebuffer);
}

void attach_depth(GLenum format, int samples = 0) {
  GLuint renderbuffer = 0;
  bind_new_framebuffer();
  glGenRenderbuffers(1, &renderbuffer);
  glBindRenderbuffer(GL_RENDERBUFFER, renderbuffer);
  glRenderbufferStorageMultisample(GL_RENDERBUFFER, samples, format, kSide, kSide);
  glFramebufferRenderbuffer(GL_FRAMEBUFFER, GL_DEPTH_ATTACHMENT, GL_RENDERBUFFER, renderbuffer);
}

GLuint bind_new_texture() {
  GLuint texture = 0;
  glGenTextures(1, &texture);
  glBindTexture(GL_TEXTURE_2D, texture);
  return texture;
}

void bind_new_buffer(GLenum target, GLuint binding, const std::array<float, 64>& data) {
  GLuint buffer = 0;
  glGenBuffers(1, &buffer);
  glBindBufferBase(target, binding, buffer);
  glBufferData(target, sizeof data, data.data(), GL_STATIC_DRAW);
}

GLuint use_vertex_shader(const std::string& declarations, const std::string& z) {
  const std::string source = "#version 430 compatibility\n" + declarations +
                             "\nvoid main() { gl_Position = vec4(gl_Vertex.xy, " + z + ", 1); }";
  return use_program({{GL_VERTEX_SHADER, source.c_str()}});
}

// Each of these leaves a depth of 0.25. Mesa packs a `shared` array of floats more tightly than std140 does.
void draw_with_block(GLenum target, GLint offset, GLint stride) {
  std::array<float, 64> data{};
  data.at((offset + stride) / sizeof(float)) = -0.5F;
  bind_new_buffer(target, 0, data);
  clear();
  cover(0);
  print_depth();
}

void shared_uniform_block() {
  const GLuint program = use_vertex_shader("uniform B { float z[4]; };", "z[1]");
  const char* name = "z[0]";
  GLuint index = 0;
  GLint offset = 0, stride = 0;
  glGetUniformIndices(program, 1, &name, &index);
  glGetActiveUniformsiv(program, 1, &index, GL_UNIFORM_OFFSET, &offset);
  glGetActiveUniformsiv(program, 1, &index, GL_UNIFORM_ARRAY_STRIDE, &stride);
  draw_with_block(GL_UNIFORM_BUFFER, offset, stride);
}

void shared_storage_block() {
  const GLuint program = use_vertex_shader("readonly buffer B { float z[4]; };", "z[1]");
  const std::array<GLenum, 2> properties{GL_OFFSET, GL_ARRAY_STRIDE};
  std::array<GLint, 2> layout{};
  glGetProgramResourceiv(program, GL_BUFFER_VARIABLE,
                         glGetProgramResourceIndex(program, GL_BUFFER_VARIABLE, "z[0]"), 2, properties.data(),
                         2, nullptr, layout.data());
  draw_with_block(GL_SHADER_STORAGE_BUFFER, layout[0], layout[1]);
}

// Whatever the layout, every element is the same.
void unasked_block() {
  use_vertex_shader("uniform B { float z[4]; };", "z[1]");
  std::array<float, 64> data{};
  data.fill(-0.5F);
  bind_new_buffer(GL_UNIFORM_BUFFER, 0, data);
  clear();
  cover(0);
  print_depth();
}

constexpr const char* kTwoBlocks =
    "layout(std140) uniform Near { float a; };\nlayout(std140) uniform Far { float b; };";

void draw_with_two_blocks() {
  bind_new_buffer(GL_UNIFORM_BUFFER, 3, {-0.75F});
  bind_new_buffer(GL_UNIFORM_BUFFER, 4, {-0.25F});
  clear();
  cover(0);
  print_depth();
}

void enumerated_blocks() {
  const GLuint program = use_vertex_shader(kTwoBlocks, "a - b");
  for (GLuint index = 0; index < 2; ++index) {
    std::array<char, 8> name{};
    glGetActiveUniformBlockName(program, index, name.size(), nullptr, name.data());
    glUniformBlockBinding(program, index, name[0] == 'N' ? 3 : 4);
  }
  draw_with_two_blocks();
}

void unnamed_blocks() {
  const GLuint program = use_vertex_shader(kTwoBlocks, "-abs(a - b)");
  for (GLuint index = 0; index < 2; ++index) glUniformBlockBinding(program, index, 3 + index);
  draw_with_two_blocks();
}

void broken_shader() {
  const GLuint program = glCreateProgram(), shader = glCreateShader(GL_VERTEX_SHADER);
  const char* source = "void main() { gl_Position = undeclared_name; }";
  glShaderSource(shader, 1, &source, nullptr);
  glCompileShader(shader);
  glAttachShader(program, shader);
  glLinkProgram(program);
  glUseProgram(program);
}

void attach_unsized_depth(GLenum type) {
  const GLuint texture = bind_new_texture();
  glTexImage2D(GL_TEXTURE_2D, 0, GL_DEPTH_COMPONENT, kSide, kSide, 0, GL_DEPTH_COMPONENT, type, nullptr);
  bind_new_framebuffer();
  glFramebufferTexture2D(GL_FRAMEBUFFER, GL_DEPTH_ATTACHMENT, GL_TEXTURE_2D, texture, 0);
}

// The second is nearer by 1e-6, which is a tie in 16 bits and a win in 24.
void draw_close_pair() {
  cover(-0.5F);
  std::printf("%u passed\n", samples_passed([] { cover(-0.500002F); }));
}

template <GLenum Type, bool AsksBits = true>
void unsized_depth() {
  attach_unsized_depth(Type);
  clear();
  if (AsksBits) print_bits();
  draw_close_pair();
}

// The blit is valid only where the buffer has the window's 24 bits.
void depth_32() {
  clear();
  attach_depth(GL_DEPTH_COMPONENT32);
  print_bits();
  clear();
  cover(-0.875F);
  glDepthRange(0, 1 - 0x1p-22);  // a quarter of a 24-bit step nearer
  std::printf("%u passed\n", samples_passed([] { cover(-0.875F); }));
  glBindFramebuffer(GL_DRAW_FRAMEBUFFER, 0);
  glBlitFramebuffer(0, 0, kSide, kSide, 0, 0, kSide, kSide, GL_DEPTH_BUFFER_BIT, GL_NEAREST);
  glBindFramebuffer(GL_FRAMEBUFFER, 0);
  print_depth();
}

void draw_at_quarter_depth() {
  clear();
  cover(-0.5F);
  print_depth();
}

void egl_image_target() {
  const uintptr_t source = bind_new_texture();
  glTexStorage2D(GL_TEXTURE_2D, 1, GL_RGBA8, kSide, kSide);
  EGLImage image = eglCreateImage(eglGetCurrentDisplay(), eglGetCurrentContext(), EGL_GL_TEXTURE_2D,
                                  reinterpret_cast<EGLClientBuffer>(source), nullptr);
  const GLuint texture = bind_new_texture();
  reinterpret_cast<PFNGLEGLIMAGETARGETTEXTURE2DOESPROC>(eglGetProcAddress("glEGLImageTargetTexture2DOES"))(
      GL_TEXTURE_2D, image);
  const std::array<GLubyte, 4> texel{};
  glTexSubImage2D(GL_TEXTURE_2D, 0, 0, 0, 1, 1, GL_RGBA, GL_UNSIGNED_BYTE, texel.data());
  attach_depth(GL_DEPTH_COMPONENT24);
  glFramebufferTexture2D(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_TEXTURE_2D, texture, 0);
  glCheckFramebufferStatus(GL_FRAMEBUFFER);
  draw_at_quarter_depth();
}

// It needs EXT_multisampled_render_to_texture, which zink has.
void multisampled_to_texture() {
  using Attach = void (*)(GLenum, GLenum, GLenum, GLuint, GLint, GLsizei);
  const GLuint texture = bind_new_texture();
  glTexStorage2D(GL_TEXTURE_2D, 1, GL_RGBA8, kSide, kSide);
  attach_depth(GL_DEPTH_COMPONENT16, 4);
  reinterpret_cast<Attach>(eglGetProcAddress("glFramebufferTexture2DMultisampleEXT"))(
      GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_TEXTURE_2D, texture, 0, 4);
  use_program(
      {{GL_VERTEX_SHADER,
        "#version 300 es\nvoid main() { gl_Position = vec4(gl_VertexID & 1, gl_VertexID >> 1, 0, 1); }"},
       {GL_FRAGMENT_SHADER, "#version 300 es\nvoid main() {}"}});
  glCheckFramebufferStatus(GL_FRAMEBUFFER);
  // zink 22.3 crashes when it has to load the texture's old colours.
  glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT);
  clear();
  glDrawArrays(GL_TRIANGLES, 0, 3);
}

template <GLenum Format>
void draw_in_format() {
  attach_depth(Format);
  draw_at_quarter_depth();
}

void most_samples() {
  GLint most = 0;
  glGetIntegerv(GL_MAX_SAMPLES, &most);
  attach_depth(GL_DEPTH24_STENCIL8, most);
  clear();
  std::printf("%u passed\n", samples_passed([] { quad(-0.9F, -0.8F, 0.7F, 0.6F, -0.5F, 0.5F); }));
  glBindFramebuffer(GL_FRAMEBUFFER, 0);
  draw_at_quarter_depth();
}

void clear_past_far_plane() {
  attach_depth(GL_DEPTH_COMPONENT32F);
  const float depth = 2.5F;
  glClearBufferfv(GL_DEPTH, 0, &depth);
  print_depth();
}

template <GLenum Format>
void polygon_offset() {
  attach_depth(Format);
  glEnable(GL_POLYGON_OFFSET_FILL);
  glPolygonOffset(0, 4096);
  clear();
  cover(0.25F);
  print_depth();
  // The measurement must have taken none of the program's names.
  std::printf("texture %u\n", bind_new_texture());
}

void secret_capability() {
  clear();
  cover(0);
  for (int i = 0; i < 2; ++i) glEnable(kSecretCapability);
  cover(-0.5F);
}

void secret_in_list() {
  glNewList(1, GL_COMPILE);
  glEnable(kSecretCapability);
  glEndList();
  clear();
  cover(0);
  glCallList(1);
  cover(-0.5F);
}

void secret_buffer() {
  glEnable(GL_DEPTH_TEST);
  glClear(GL_DEPTH_BUFFER_BIT | kSecretBuffer);
  cover(0);
}

void secret_primitive() {
  const std::array<float, 9> corners{-1, -1, -0.5F, 3, -1, -0.5F, -1, 3, -0.5F};
  glEnableClientState(GL_VERTEX_ARRAY);
  glVertexPointer(3, GL_FLOAT, 0, corners.data());
  clear();
  glDrawArrays(kSecretPrimitive, 0, 3);
}

// A driver without NV_conservative_raster refuses it.
void refused_extension() {
  glEnable(GL_CONSERVATIVE_RASTERIZATION_NV);
  draw_at_quarter_depth();
}

// Two frames, with every kind of answer that the model has too.
void many_answers() {
  GLint value = 0;
  attach_depth(GL_DEPTH_COMPONENT24);
  glGetRenderbufferParameteriv(GL_RENDERBUFFER, GL_RENDERBUFFER_DEPTH_SIZE, &value);
  glCheckFramebufferStatus(GL_FRAMEBUFFER);
  print_bits();
  draw_at_quarter_depth();
  glGetError();
  glBindFramebuffer(GL_FRAMEBUFFER, 0);
  enumerated_blocks();
  glGetBufferSubData(GL_UNIFORM_BUFFER, 0, sizeof value, &value);
  glUseProgram(0);
  swap_buffers();

  clear();
  glIsEnabled(GL_DEPTH_TEST);
  glGetIntegerv(GL_DEPTH_FUNC, &value);
  draw_close_pair();
  glDepthFunc(GL_ZERO);
  glGetError();
  std::array<float, 16> matrix{};
  glGetFloatv(GL_MODELVIEW_MATRIX, matrix.data());
}

// The query of the first frame is read two frames later.
void late_query() {
  GLuint query = 0, samples = 0;
  glGenQueries(1, &query);
  for (int frame = 0; frame < 4; ++frame) {
    if (frame > 0) swap_buffers();
    clear();
    if (frame == 0) glBeginQuery(GL_SAMPLES_PASSED, query);
    cover(0);
    if (frame == 0) glEndQuery(GL_SAMPLES_PASSED);
  }
  glGetQueryObjectuiv(query, GL_QUERY_RESULT, &samples);
}

// Only the first frame clears.
void kept_depth() {
  draw_at_quarter_depth();
  swap_buffers();
  cover(0);
}

constexpr Scenario kScenarios[] = {
    {"shared_uniform_block", shared_uniform_block},
    {"shared_storage_block", shared_storage_block},
    {"unasked_block", unasked_block},
    {"enumerated_blocks", enumerated_blocks},
    {"unnamed_blocks", unnamed_blocks},
    {"broken_shader", broken_shader},
    {"unsized_short", unsized_depth<GL_UNSIGNED_SHORT>},
    {"unsized_int", unsized_depth<GL_UNSIGNED_INT>},
    {"unsized_float", unsized_depth<GL_FLOAT>},
    {"unsized_unasked", unsized_depth<GL_UNSIGNED_SHORT, false>},
    {"depth_32", depth_32},
    {"egl_image_target", egl_image_target},
    {"multisampled_to_texture", multisampled_to_texture, {Api::Es2}},
    {"nv_depth_float", draw_in_format<GL_DEPTH_COMPONENT32F_NV>},
    {"secret_format", draw_in_format<kSecretFormat>},
    {"secret_capability", secret_capability},
    {"secret_primitive", secret_primitive},
    {"secret_in_list", secret_in_list},
    {"secret_buffer", secret_buffer},
    {"refused_extension", refused_extension},
    {"most_samples", most_samples},
    {"clear_past_far_plane", clear_past_far_plane},
    {"offset_16", polygon_offset<GL_DEPTH_COMPONENT16>},
    {"offset_24", polygon_offset<GL_DEPTH_COMPONENT24>},
    {"offset_32", polygon_offset<GL_DEPTH_COMPONENT32>},
    {"offset_float", polygon_offset<GL_DEPTH_COMPONENT32F>},
    {"many_answers", many_answers},
    {"late_query", late_query},
    {"kept_depth", kept_depth},
};

}  // namespace

int main(int argc, char** argv) {
  run_one_frame(kScenarios, argc, argv);
  std::printf("error %#x\n", glGetError());
  return 0;
}
