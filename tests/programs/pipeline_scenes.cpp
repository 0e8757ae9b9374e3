// One frame for each way to the depth test, for comparison with the driver's snapshot: pipeline_scenes NAME
#include <vector>

#include "tests/programs/offscreen.h"

namespace {

constexpr float kFan[][3] = {{0, 0, -0.6F},        {0.8F, -0.1F, 0.2F},  {0.4F, 0.7F, 0.5F},
                             {-0.5F, 0.8F, -0.1F}, {-0.9F, -0.2F, 0.4F}, {-0.1F, -0.8F, 0}};
constexpr GLushort kFanIndices[] = {0, 1, 2, 0, 2, 3, 0, 3, 4, 0, 4, 5};
constexpr const char* kEmptyFragment = "#version 450\nvoid main() {}";

void start() {
  glEnable(GL_DEPTH_TEST);
  glClear(GL_DEPTH_BUFFER_BIT | GL_STENCIL_BUFFER_BIT);
}

void perspective() {
  glMatrixMode(GL_PROJECTION);
  glFrustum(-0.5, 0.5, -0.5, 0.5, 1, 4);
  glMatrixMode(GL_MODELVIEW);
  glTranslatef(0, 0, -2.2F);
  glRotatef(40, 1, 0.4F, 0.2F);
}

GLuint buffer(GLenum target, const void* data, size_t size) {
  GLuint name = 0;
  glGenBuffers(1, &name);
  glBindBuffer(target, name);
  glBufferData(target, static_cast<GLsizeiptr>(size), data, GL_STATIC_DRAW);
  return name;
}

void bind_fan() {
  GLuint array = 0;
  glGenVertexArrays(1, &array);
  glBindVertexArray(array);
  buffer(GL_ARRAY_BUFFER, kFan, sizeof kFan);
  buffer(GL_ELEMENT_ARRAY_BUFFER, kFanIndices, sizeof kFanIndices);
  glVertexAttribPointer(0, 3, GL_FLOAT, GL_FALSE, 0, nullptr);
  glEnableVertexAttribArray(0);
}

void draw_fan() { glDrawElements(GL_TRIANGLES, 12, GL_UNSIGNED_SHORT, nullptr); }

void ramp_texture() {
  std::vector<GLubyte> texels;
  for (int i = 0; i < 16 * 16; ++i)
    texels.insert(texels.end(), {0, 0, 0, static_cast<GLubyte>((i % 16 / 4 + i / 64) % 2 * 255)});
  GLuint texture = 0;
  glGenTextures(1, &texture);
  glBindTexture(GL_TEXTURE_2D, texture);
  glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, 16, 16, 0, GL_RGBA, GL_UNSIGNED_BYTE, texels.data());
  glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_NEAREST);
  glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MAG_FILTER, GL_NEAREST);
}

GLuint texture_framebuffer(GLenum attachment, GLenum format) {
  GLuint texture = 0, framebuffer = 0;
  glGenTextures(1, &texture);
  glBindTexture(GL_TEXTURE_2D, texture);
  glTexStorage2D(GL_TEXTURE_2D, 1, format, kSide, kSide);
  glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_NEAREST);
  glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MAG_FILTER, GL_NEAREST);
  glGenFramebuffers(1, &framebuffer);
  glBindFramebuffer(GL_FRAMEBUFFER, framebuffer);
  glFramebufferTexture2D(GL_FRAMEBUFFER, attachment, GL_TEXTURE_2D, texture, 0);
  glCheckFramebufferStatus(GL_FRAMEBUFFER);
  return framebuffer;
}

// A list copies its arrays when it is compiled, and may hold some of a primitive's vertices.
void display_lists() {
  start();
  perspective();
  float vertices[6][3];
  std::memcpy(vertices, kFan, sizeof kFan);
  glEnableClientState(GL_VERTEX_ARRAY);
  glVertexPointer(3, GL_FLOAT, 0, vertices);
  glNewList(1, GL_COMPILE);
  glDrawElements(GL_TRIANGLES, 12, GL_UNSIGNED_SHORT, kFanIndices);
  glTranslatef(0.1F, 0, 0.2F);
  glBegin(GL_TRIANGLES);
  for (const int element : {1, 3, 5}) glArrayElement(element);
  glEnd();
  glEndList();
  glNewList(3, GL_COMPILE);
  glVertex3f(-0.9F, 0.9F, 0.5F);
  glVertex3f(0.9F, 0.6F, 0.4F);
  glEndList();
  std::memset(vertices, 0, sizeof vertices);
  glNewList(2, GL_COMPILE_AND_EXECUTE);
  glCallList(1);
  glEndList();
  // Kept out of any list: compiled into one, Mesa 22.3 draws this differently from its own immediate mode.
  glBegin(GL_TRIANGLES);
  glCallList(3);
  glVertex3f(0, -1, 0.3F);
  glEnd();
  const GLubyte lists[] = {1, 1};
  glListBase(1);
  glCallLists(2, GL_UNSIGNED_BYTE, lists);
}

void client_arrays() {
  start();
  perspective();
  const float interleaved[][6] = {{0, 0, 1, -1, -1, 0}, {0, 0, 1, 1, -1, 0.3F}, {0, 0, 1, 0, 1, -0.4F}};
  glInterleavedArrays(GL_N3F_V3F, 0, interleaved);
  glDrawArrays(GL_TRIANGLES, 0, 3);
  glDisableClientState(GL_NORMAL_ARRAY);
  glVertexPointer(3, GL_FLOAT, 0, kFan);
  glDrawArrays(GL_TRIANGLE_STRIP, 2, 4);
  glScalef(0.01F, 0.01F, 0.01F);
  const GLshort corners[][2] = {{-90, 20}, {70, 40}, {10, 90}};
  glVertexPointer(2, GL_SHORT, 0, corners);
  glDrawArrays(GL_POLYGON, 0, 3);
}

void attribute_stack() {
  start();
  glPushAttrib(GL_DEPTH_BUFFER_BIT | GL_VIEWPORT_BIT);
  glDepthFunc(GL_ALWAYS);
  glDepthRange(0.2, 0.4);
  glViewport(10, 10, 70, 90);
  glEnable(GL_SCISSOR_TEST);
  glScissor(0, 20, 100, 90);
  quad(-1, -1, 1, 1, -0.5F, 0.5F);
  glPopAttrib();
  quad(-0.9F, -0.9F, 0.9F, 0.9F, 0, -0.9F);
}

void stencil_and_planes() {
  start();
  perspective();
  const double plane[] = {1, 0.5, 0, 0.3};
  glClipPlane(GL_CLIP_PLANE2, plane);
  glEnable(GL_CLIP_PLANE2);
  glEnable(GL_STENCIL_TEST);
  glStencilOp(GL_KEEP, GL_INVERT, GL_INCR);
  quad(-2, -2, 2, 0.4F, 0);
  glDisable(GL_CLIP_PLANE2);
  glStencilFunc(GL_EQUAL, 0, 0xff);
  quad(-0.7F, -0.7F, 0.7F, 0.7F, 0.3F);
  static GLubyte stencil[kSide][kSide];
  glReadPixels(0, 0, kSide, kSide, GL_STENCIL_INDEX, GL_UNSIGNED_BYTE, stencil);
}

void alpha_test() {
  start();
  ramp_texture();
  glEnable(GL_TEXTURE_2D);
  glEnable(GL_TEXTURE_GEN_S);
  glEnable(GL_TEXTURE_GEN_T);
  glEnable(GL_ALPHA_TEST);
  glAlphaFunc(GL_GREATER, 0.5F);
  quad(-1, -1, 1, 0, -0.5F, 0.5F);
  glDisable(GL_TEXTURE_2D);
  glEnable(GL_LIGHTING);
  const float faint[] = {1, 1, 1, 0.2F};
  glMaterialfv(GL_FRONT, GL_DIFFUSE, faint);
  quad(-1, 0, 0, 1, 0);
  glEnable(GL_COLOR_MATERIAL);
  quad(0, 0, 1, 1, 0);
}

void evaluators() {
  start();
  const float points[3][3][3] = {{{-0.8F, -0.8F, 0}, {0, -0.9F, 0.8F}, {0.8F, -0.7F, 0}},
                                 {{-0.9F, 0, -0.5F}, {0, 0, 0.4F}, {0.9F, 0, 0.6F}},
                                 {{-0.7F, 0.8F, 0}, {0, 0.9F, -0.8F}, {0.8F, 0.8F, 0}}};
  glMap2f(GL_MAP2_VERTEX_3, 0, 1, 3, 3, 0, 2, 9, 3, &points[0][0][0]);
  glEnable(GL_MAP2_VERTEX_3);
  glMapGrid2f(5, 0, 1, 4, 0, 2);
  glEvalMesh2(GL_FILL, 0, 5, 0, 4);
}

void pixel_rectangles() {
  start();
  std::vector<GLushort> depths(40 * 30);
  for (size_t i = 0; i < depths.size(); ++i) depths[i] = i * 50;
  glRasterPos3f(-0.75F, -0.5F, 0);
  glPixelZoom(2, 1);
  glDrawPixels(40, 30, GL_DEPTH_COMPONENT, GL_UNSIGNED_SHORT, depths.data());
  glPixelZoom(1, 1);
  glWindowPos3f(20, 80, 0.3F);
  glCopyPixels(30, 40, 50, 20, GL_DEPTH);
  const GLubyte glyph[8][4] = {{0x81}, {0x42}, {0x24}, {0x18}, {0xff}, {0x18}, {0x24}, {0xc3}};
  glWindowPos3f(90, 100, 0.2F);
  for (int i = 0; i < 3; ++i) glBitmap(8, 8, 1, 2, 10, 0, &glyph[0][0]);
}

void instancing() {
  start();
  bind_fan();
  use_program({{GL_VERTEX_SHADER,
                "#version 450\nlayout(location = 0) in vec3 p; layout(location = 1) in vec2 shift;"
                "layout(std140, binding = 2) uniform Block { mat2 turn; float scales[4]; };"
                "void main() { gl_Position = vec4(turn * p.xy * scales[gl_InstanceID] + shift, p.z, 1); }"},
               {GL_FRAGMENT_SHADER, kEmptyFragment}});
  const float block[] = {0.8F, 0.6F, 0, 0, -0.6F, 0.8F, 0, 0, 0.2F, 0, 0, 0,
                         0.3F, 0,    0, 0, 0.4F,  0,    0, 0, 0.5F, 0, 0, 0};
  glBindBufferBase(GL_UNIFORM_BUFFER, 2, buffer(GL_UNIFORM_BUFFER, block, sizeof block));
  const GLbyte shifts[][2] = {{0, 0}, {-70, -60}, {60, -50}, {50, 70}, {-60, 50}};
  buffer(GL_ARRAY_BUFFER, shifts, sizeof shifts);
  glVertexAttribPointer(1, 2, GL_BYTE, GL_TRUE, 0, nullptr);
  glVertexAttribDivisor(1, 1);
  glEnableVertexAttribArray(1);
  const GLuint commands[2][5] = {{12, 4, 0, 0, 1}, {6, 1, 3, 0, 0}};
  buffer(GL_DRAW_INDIRECT_BUFFER, commands, sizeof commands);
  glMultiDrawElementsIndirect(GL_TRIANGLES, GL_UNSIGNED_SHORT, nullptr, 2, 0);
}

void direct_state_access() {
  start();
  GLuint array = 0, buffers[2] = {};
  const GLubyte strips[] = {0, 1, 2, 0xff, 2, 3, 0, 4};
  glCreateBuffers(2, buffers);
  glNamedBufferStorage(buffers[0], 256, nullptr, GL_MAP_WRITE_BIT);
  std::memcpy(glMapNamedBufferRange(buffers[0], 64, sizeof kFan, GL_MAP_WRITE_BIT), kFan, sizeof kFan);
  glUnmapNamedBuffer(buffers[0]);
  glNamedBufferData(buffers[1], sizeof strips, strips, GL_STATIC_DRAW);
  glCreateVertexArrays(1, &array);
  glVertexArrayVertexBuffer(array, 3, buffers[0], 60, 12);
  glVertexArrayAttribFormat(array, 5, 3, GL_FLOAT, GL_FALSE, 4);
  glVertexArrayAttribBinding(array, 5, 3);
  glEnableVertexArrayAttrib(array, 5);
  glVertexArrayElementBuffer(array, buffers[1]);
  // The vertex array keeps them alive.
  glDeleteBuffers(2, buffers);
  glBindVertexArray(array);
  const char* source =
      "#version 450\nlayout(location = 5) in vec3 p; layout(location = 7) uniform mat3x2 m; out gl_PerVertex "
      "{ vec4 gl_Position; };"
      "void main() { gl_Position = vec4(m * p, p.z, 1); }";
  const GLuint program = glCreateShaderProgramv(GL_VERTEX_SHADER, 1, &source);
  const float rows[] = {1, 0.2F, 0.1F, -0.3F, 0.9F, 0.2F};
  glProgramUniformMatrix3x2fv(program, 7, 1, GL_TRUE, rows);
  GLuint pipeline = 0;
  glCreateProgramPipelines(1, &pipeline);
  glUseProgramStages(pipeline, GL_VERTEX_SHADER_BIT, program);
  glBindProgramPipeline(pipeline);
  glEnable(GL_PRIMITIVE_RESTART_FIXED_INDEX);
  glDrawElementsBaseVertex(GL_TRIANGLE_STRIP, 8, GL_UNSIGNED_BYTE, nullptr, 1);
}

constexpr const char* kPlainVertex =
    "#version 450\nlayout(location = 0) in vec3 p; out vec2 at; void main() { at = p.xy; gl_Position = "
    "vec4(p, 1); }";

void fragment_depth() {
  start();
  bind_fan();
  use_program({{GL_VERTEX_SHADER, kPlainVertex},
               {GL_FRAGMENT_SHADER,
                "#version 450\nin vec2 at; void main() { if (int(gl_FragCoord.x) % 8 < 3) discard; "
                "gl_FragDepth = 0.2 + dot(at, at) / 2; }"}});
  draw_fan();
}

void geometry_shader() {
  start();
  bind_fan();
  use_program({{GL_VERTEX_SHADER, kPlainVertex},
               {GL_GEOMETRY_SHADER,
                "#version 450\nlayout(points) in; layout(triangle_strip, max_vertices = 4) out; void main() "
                "{ for (int i = 0; i < 4; ++i) {"
                "gl_Position = gl_in[0].gl_Position + vec4(i % 2, i / 2, i, 0) * 0.15; EmitVertex(); } }"},
               {GL_FRAGMENT_SHADER, kEmptyFragment}});
  glDrawArrays(GL_POINTS, 0, 6);
}

constexpr const char* kCopyDepth =
    "#version 450\nuniform sampler2D map; void main() { gl_FragDepth = texelFetch(map, "
    "ivec2(gl_FragCoord.yx), 0).r / 2; }";

// Reversed Z in a float texture, which a second pass reads.
void depth_texture() {
  bind_fan();
  texture_framebuffer(GL_DEPTH_ATTACHMENT, GL_DEPTH_COMPONENT32F);
  use_program({{GL_VERTEX_SHADER, kPlainVertex}, {GL_FRAGMENT_SHADER, kEmptyFragment}});
  glClipControl(GL_LOWER_LEFT, GL_ZERO_TO_ONE);
  glEnable(GL_DEPTH_TEST);
  glDepthFunc(GL_GREATER);
  const float zero = 0;
  glClearBufferfv(GL_DEPTH, 0, &zero);
  draw_fan();
  glBindFramebuffer(GL_FRAMEBUFFER, 0);
  glDepthFunc(GL_LESS);
  glEnable(GL_DEPTH_CLAMP);
  start();
  use_program({{GL_VERTEX_SHADER, kPlainVertex}, {GL_FRAGMENT_SHADER, kCopyDepth}});
  draw_fan();
}

void multisample_blit() {
  GLuint storage = 0, framebuffer = 0;
  glGenRenderbuffers(1, &storage);
  glBindRenderbuffer(GL_RENDERBUFFER, storage);
  glRenderbufferStorageMultisample(GL_RENDERBUFFER, 4, GL_DEPTH24_STENCIL8, kSide, kSide);
  glGenFramebuffers(1, &framebuffer);
  glBindFramebuffer(GL_FRAMEBUFFER, framebuffer);
  glFramebufferRenderbuffer(GL_FRAMEBUFFER, GL_DEPTH_STENCIL_ATTACHMENT, GL_RENDERBUFFER, storage);
  start();
  perspective();
  samples_passed([] { quad(-0.8F, -0.8F, 0.8F, 0.8F, 0); });
  texture_framebuffer(GL_DEPTH_STENCIL_ATTACHMENT, GL_DEPTH24_STENCIL8);
  glBindFramebuffer(GL_READ_FRAMEBUFFER, framebuffer);
  glBlitFramebuffer(0, 0, kSide, kSide, 0, 0, kSide, kSide, GL_DEPTH_BUFFER_BIT, GL_NEAREST);
  glBindFramebuffer(GL_READ_FRAMEBUFFER, framebuffer + 1);
  glBindFramebuffer(GL_DRAW_FRAMEBUFFER, 0);
  start();
  glBlitFramebuffer(0, 0, 64, 64, kSide, 0, 0, kSide, GL_DEPTH_BUFFER_BIT, GL_NEAREST);
}

void conditional_rendering() {
  start();
  quad(-1, -1, 0, 1, -0.5F);
  for (const float left : {-0.9F, 0.1F}) {
    GLuint query = 0;
    glGenQueries(1, &query);
    glBeginQuery(GL_ANY_SAMPLES_PASSED, query);
    quad(left, -0.2F, left + 0.5F, 0.2F, 0);
    glEndQuery(GL_ANY_SAMPLES_PASSED);
    glBeginConditionalRender(query, GL_QUERY_WAIT);
    quad(left, 0.4F, left + 0.5F, 0.8F, -0.8F);
    glEndConditionalRender();
  }
  glEnable(GL_RASTERIZER_DISCARD);
  quad(-1, -1, 1, 1, -0.9F);
  glClear(GL_DEPTH_BUFFER_BIT);
}

// The second context draws the first one's list, with state of its own.
void shared_contexts() {
  start();
  glNewList(1, GL_COMPILE);
  quad(-0.5F, -0.5F, 0.5F, 0.5F, -0.5F, 0.5F);
  glEndList();
  glCallList(1);
  glFinish();
  EGLDisplay display = eglGetCurrentDisplay();
  EGLSurface surface = eglGetCurrentSurface(EGL_DRAW);
  eglMakeCurrent(display, surface, surface,
                 eglCreateContext(display, EGL_NO_CONFIG_KHR, eglGetCurrentContext(), nullptr));
  start();
  glRotatef(50, 0, 0, 1);
  glCallList(1);
}

// From here on, each must be reported as inexact: one such draw, then one that tests against it.
void then_exact_draw() {
  use_program({{GL_VERTEX_SHADER, kPlainVertex}, {GL_FRAGMENT_SHADER, kEmptyFragment}});
  draw_fan();
  glClear(GL_DEPTH_BUFFER_BIT);
  draw_fan();
}

void rendered_color() {
  bind_fan();
  texture_framebuffer(GL_COLOR_ATTACHMENT0, GL_RGBA8);
  glClear(GL_COLOR_BUFFER_BIT);
  glBindFramebuffer(GL_FRAMEBUFFER, 0);
  start();
  use_program({{GL_VERTEX_SHADER, kPlainVertex}, {GL_FRAGMENT_SHADER, kCopyDepth}});
  draw_fan();
  then_exact_draw();
}

void foreign_function() {
  start();
  bind_fan();
  use_program({{GL_VERTEX_SHADER,
                "#version 450\n#extension GL_ARB_shader_clock : require\nlayout(location = 0) in vec3 p; "
                "void main() { gl_Position = vec4(p, 1 + clock2x32ARB().x % 2u); }"},
               {GL_FRAGMENT_SHADER, kEmptyFragment}});
  draw_fan();
  then_exact_draw();
}

// llvmpipe gives up on a loop too.
// Far past the step budget, but with an end, since not every driver stops a shader.
void endless_loop() {
  start();
  bind_fan();
  use_program(
      {{GL_VERTEX_SHADER,
        "#version 450\nlayout(location = 0) in vec3 p; uniform float step = 1e-7; void main() { float x = "
        "0; while (x < 1) x += step; gl_Position = vec4(p, x + 1); }"},
       {GL_FRAGMENT_SHADER, kEmptyFragment}});
  draw_fan();
}

constexpr Surface kCore{Api::Core};
constexpr Scenario kScenarios[] = {
    {"display_lists", display_lists},
    {"client_arrays", client_arrays},
    {"attribute_stack", attribute_stack},
    {"stencil_and_planes", stencil_and_planes},
    {"alpha_test", alpha_test},
    {"evaluators", evaluators},
    {"pixel_rectangles", pixel_rectangles},
    {"instancing", instancing, kCore},
    {"direct_state_access", direct_state_access, kCore},
    {"fragment_depth", fragment_depth, kCore},
    {"geometry_shader", geometry_shader, kCore},
    {"depth_texture", depth_texture, kCore},
    {"multisample_blit", multisample_blit},
    {"conditional_rendering", conditional_rendering},
    {"shared_contexts", shared_contexts},
    {"rendered_color", rendered_color, kCore},
    {"foreign_function", foreign_function, kCore},
    {"endless_loop", endless_loop, kCore},
};

}  // namespace

int main(int argc, char** argv) { return run_one_frame(kScenarios, argc, argv); }
