// Fine points of shaders and textures that show in depth, for comparison with the driver: shader_scenes NAME
#include <cmath>
#include <string>
#include <vector>

#include "tests/programs/offscreen.h"

namespace {

constexpr const char* kPlainVertex = R"(#version 330 compatibility
  out vec2 at;
  void main() { at = gl_Vertex.xy; gl_Position = gl_Vertex; })";

void start() {
  glEnable(GL_DEPTH_TEST);
  glClear(GL_DEPTH_BUFFER_BIT);
}

// Its corners lie in no plane, so its depth shows along which diagonal it was cut.
void bent_quad(const std::string& vertex_body, const std::string& fragment, GLenum shade_model = GL_SMOOTH) {
  start();
  const std::string vertex =
      "#version 440 compatibility\nflat out vec4 tint; flat out int id; uniform vec4 given; out vec4 shade;\n"
      "void main() { gl_Position = gl_Vertex; gl_FrontColor = gl_Vertex; " +
      vertex_body + " }";
  use_program({{GL_VERTEX_SHADER, vertex.c_str()},
               {GL_FRAGMENT_SHADER, ("#version 440 compatibility\n" + fragment).c_str()}});
  glShadeModel(shade_model);
  constexpr float kCorners[] = {-0.9F, -0.9F, 0.5F, 0.9F, -0.9F, -0.5F, 0.9F, 0.9F, 0.5F, -0.9F, 0.9F, -0.5F};
  glVertexPointer(3, GL_FLOAT, 0, kCorners);
  glEnableClientState(GL_VERTEX_ARRAY);
  glDrawArrays(GL_QUADS, 0, 4);
}

constexpr const char* kWritesTint = "tint = gl_Vertex; id = gl_VertexID;";
constexpr const char* kReadsTint = "flat\tin vec4 tint; void main() { gl_FragColor = tint; }";
constexpr const char* kReadsColor = "void main() { gl_FragColor = gl_Color; }";

void flat_input() { bent_quad(kWritesTint, kReadsTint); }
void flat_in_comment() { bent_quad("", "// a flat colour\nvoid main() { gl_FragColor = vec4(1); }"); }
void flat_but_unused() {
  bent_quad(kWritesTint, "flat in vec4 tint; void main() { vec4 lost = tint; gl_FragColor = vec4(1); }");
}
void flat_but_constant() { bent_quad("tint = vec4(0.5);", kReadsTint); }
void flat_from_uniform() { bent_quad("tint = given;", kReadsTint); }
void smooth_from_uniform() {
  bent_quad("shade = given;", "in vec4 shade; void main() { gl_FragColor = shade; }");
}
void primitive_id() { bent_quad("", "void main() { gl_FragColor = vec4(gl_PrimitiveID); }"); }
void front_facing() { bent_quad("", "void main() { gl_FragColor = vec4(gl_FrontFacing); }"); }
void smooth_model_color() { bent_quad("", kReadsColor); }
void flat_model_color() { bent_quad("", kReadsColor, GL_FLAT); }
void flat_model_no_color() {
  bent_quad("", "/* not gl_Color */ void main() { gl_FragColor = vec4(1); }", GL_FLAT);
}

void color_as_depth(const std::string& declaration) {
  bent_quad("", declaration + "\nvoid main() { gl_FragDepth = gl_Color.x * 0.5; }", GL_FLAT);
}
void smooth_by_macro() { color_as_depth("#define BLENDED smooth\nBLENDED in vec4 gl_Color;"); }
void smooth_left_out() { color_as_depth("#if 0\nsmooth in vec4 gl_Color;\n#endif"); }

void stencil_export_in_comment() { bent_quad("", "// gl_FragStencilRefARB\nvoid main() {}"); }

// The second object uses more of the block's array than the first.
void unsized_member() {
  start();
  const std::string block = "#version 330 compatibility\nout Data { float z[]; } data;\n";
  use_program(
      {{GL_VERTEX_SHADER,
        (block + "void more(); void main() { data.z[0] = 0.25; more(); gl_Position = gl_Vertex; }").c_str()},
       {GL_VERTEX_SHADER, (block + "void more() { data.z[2] = 0.75; }").c_str()},
       {GL_FRAGMENT_SHADER,
        "#version 330\nin Data { float z[3]; } data; void main() { gl_FragDepth = data.z[2] - data.z[0]; "
        "}"}});
  quad(-1, -1, 1, 1, 0);
}

// Round sprites, magnified and minified, whose edges are decided by filtered alpha.
void cut_out() {
  start();
  std::vector<GLuint> texels;
  for (int y = 0; y < 64; ++y) {
    for (int x = 0; x < 64; ++x)
      texels.push_back(std::hypot(x % 16 - 7.5, y % 16 - 7.5) < 6 ? 0xff40c0ff : 0x0040c0ff);
  }
  glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, 64, 64, 0, GL_RGBA, GL_UNSIGNED_BYTE, texels.data());
  glGenerateMipmap(GL_TEXTURE_2D);
  use_program({{GL_VERTEX_SHADER, kPlainVertex}, {GL_FRAGMENT_SHADER, R"(#version 330
    in vec2 at; uniform sampler2D t;
    void main() { if (texture(t, at / (1.3 - at.y) + 0.5).a < 0.5) discard; })"}});
  quad(-1, -1, 1, 1, 0);
}

// Three round sprites in perspective, seen by a camera that circles them, and read back after each step.
void sprites() {
  std::vector<GLuint> texels;
  for (int y = 0; y < 64; ++y) {
    for (int x = 0; x < 64; ++x)
      texels.push_back(std::hypot(x - 31.5, y - 31.5) < 29 ? 0xff40c0ff : 0x0040c0ff);
  }
  glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, 64, 64, 0, GL_RGBA, GL_UNSIGNED_BYTE, texels.data());
  glGenerateMipmap(GL_TEXTURE_2D);
  use_program({{GL_VERTEX_SHADER, R"(#version 330 compatibility
    out vec2 at; void main() { at = gl_Vertex.xy; gl_Position = ftransform(); })"},
               {GL_FRAGMENT_SHADER, R"(#version 330
    in vec2 at; uniform sampler2D t;
    void main() { if (texture(t, at * 0.5 + 0.5).a < 0.5) discard; })"}});
  glMatrixMode(GL_PROJECTION);
  glFrustum(-0.2, 0.2, -0.2, 0.2, 0.5, 50);
  glMatrixMode(GL_MODELVIEW);
  std::vector<float> depths(size_t{kSide} * kSide);
  for (int step = 0; step < 12; ++step) {
    start();
    glLoadIdentity();
    glTranslatef(0, 0, -6);
    glRotatef(27, 1, 0, 0);
    glRotatef(-10 - 5.0F * static_cast<float>(step), 0, 1, 0);
    for (int sprite = 0; sprite < 3; ++sprite) {
      quad(-1, -1, 1, 1, 1);
      glTranslatef(-0.7F, 0.3F, -0.8F);
    }
    glReadPixels(0, 0, kSide, kSide, GL_DEPTH_COMPONENT, GL_FLOAT, depths.data());
  }
}

// Depth is the level of detail, which perspective makes differ between the two rows of a quad.
void level_of_detail() {
  start();
  glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, 64, 64, 0, GL_RGBA, GL_UNSIGNED_BYTE, nullptr);
  glGenerateMipmap(GL_TEXTURE_2D);
  use_program({{GL_VERTEX_SHADER, kPlainVertex}, {GL_FRAGMENT_SHADER, R"(#version 400
    in vec2 at; uniform sampler2D t;
    void main() {
      vec2 far = vec2(at.x / (1.3 - at.y), 0);
      gl_FragDepth = textureQueryLod(t, far).y / 16 + 0.3 + dFdy(at.y * at.y);
    })"}});
  quad(-1, -1, 1, 1, 0);
}

// Rows are paired from the top of a window, so an odd height pairs them otherwise.
void level_of_detail_at_odd_height() {
  EGLDisplay display = eglGetCurrentDisplay();
  EGLint attributes[] = {EGL_CONFIG_ID, 0, EGL_NONE}, count = 0;
  eglQueryContext(display, eglGetCurrentContext(), EGL_CONFIG_ID, &attributes[1]);
  EGLConfig config = nullptr;
  eglChooseConfig(display, attributes, &config, 1, &count);
  const EGLint size[] = {EGL_WIDTH, kSide, EGL_HEIGHT, kSide - 1, EGL_NONE};
  EGLSurface surface = eglCreatePbufferSurface(display, config, size);
  eglMakeCurrent(display, surface, surface, eglGetCurrentContext());
  level_of_detail();
}

// Makes depth linear again, which near the far plane magnifies its last bit.
void linear_depth() {
  start();
  std::vector<GLuint> texels(size_t{kSide} * kSide);
  for (size_t i = 0; i < texels.size(); ++i) texels[i] = 0xffffffff - (i << 8);
  glTexImage2D(GL_TEXTURE_2D, 0, GL_DEPTH_COMPONENT24, kSide, kSide, 0, GL_DEPTH_COMPONENT, GL_UNSIGNED_INT,
               texels.data());
  glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_NEAREST);
  glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MAG_FILTER, GL_NEAREST);
  use_program({{GL_VERTEX_SHADER, kPlainVertex}, {GL_FRAGMENT_SHADER, R"(#version 330
    in vec2 at; uniform sampler2D t; uniform float near = 0.001;
    void main() { gl_FragDepth = near / (1 - texture(t, at * 0.5 + 0.5).r + 2 * near); })"}});
  quad(-1, -1, 1, 1, 0);
}

// A small sphere far from the eye, so that the discriminant is the difference of two large numbers.
void ray_cast() {
  start();
  use_program({{GL_VERTEX_SHADER, kPlainVertex}, {GL_FRAGMENT_SHADER, R"(#version 330
    in vec2 at; uniform vec3 centre = vec3(7.3, 9.1, -61.7);
    void main() {
      vec3 ray = normalize(centre + vec3(at, 0));
      float along = dot(centre, ray), square = along * along - dot(centre, centre);
      if (square < -0.81) discard;
      gl_FragDepth = (along - sqrt(max(square, -0.81) + 0.81)) / 16 - 3.5;
    })"}});
  quad(-1, -1, 1, 1, 0);
}

// Mesa regroups the chain as (a + b) + (c + d), and the subtraction leaves little but the last bits.
void regrouped_sum() {
  start();
  use_program({{GL_VERTEX_SHADER, R"(#version 330 compatibility
    out vec3 small;
    void main() { small = gl_Vertex.xyx * vec3(0.11, 0.13, 0.17); gl_Position = gl_Vertex; })"},
               {GL_FRAGMENT_SHADER, R"(#version 330
    in vec3 small; uniform float large = 1000.5, nearly = 1000.0;
    void main() { gl_FragDepth = max(large + small.x + small.y + small.z, 0) - nearly; })"}});
  quad(-1, -1, 1, 1, 0);
}

void draw_in_es(const char* vertex_body, const char* fragment_body) {
  start();
  const std::string header = "#version 300 es\nprecision mediump float;\n";
  use_program(
      {{GL_VERTEX_SHADER,
        (header + "layout(location = 0) in highp vec4 p; out vec2 at; void main() { at = p.xy; " +
         vertex_body + " }")
            .c_str()},
       {GL_FRAGMENT_SHADER,
        (header + "in vec2 at; uniform sampler2D t; out vec4 color; void main() { " + fragment_body + " }")
            .c_str()}});
  std::vector<GLubyte> texels(256);
  for (size_t i = 0; i < texels.size(); ++i) texels[i] = 146 + i % 15;
  glTexImage2D(GL_TEXTURE_2D, 0, GL_ALPHA, 16, 16, 0, GL_ALPHA, GL_UNSIGNED_BYTE, texels.data());
  glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_LINEAR);
  constexpr float kCorners[] = {-1, -1, 0.3F, 3, -1, 0.7F, -1, 3, 0.1F};
  glVertexAttribPointer(0, 3, GL_FLOAT, GL_FALSE, 0, kCorners);
  glEnableVertexAttribArray(0);
  glDrawArrays(GL_TRIANGLES, 0, 3);
}

// 153 / 255 is 0.6, but not once the two are halves.
void mediump_cut_out() {
  draw_in_es("gl_Position = p;", "color = texture(t, at); if (color.a < 0.6) discard; color *= at.x * at.y;");
}
void mediump_texel_as_depth() { draw_in_es("gl_Position = p;", "gl_FragDepth = texture(t, at).a;"); }
void mediump_position() { draw_in_es("vec4 q = p; q.z *= q.z + 0.3; gl_Position = q;", "color = vec4(1);"); }

constexpr Surface kEs{Api::Es2};
constexpr Scenario kScenarios[] = {
    {"flat_input", flat_input},
    {"flat_in_comment", flat_in_comment},
    {"flat_but_unused", flat_but_unused},
    {"flat_but_constant", flat_but_constant},
    {"flat_from_uniform", flat_from_uniform},
    {"smooth_from_uniform", smooth_from_uniform},
    {"primitive_id", primitive_id},
    {"front_facing", front_facing},
    {"smooth_model_color", smooth_model_color},
    {"flat_model_color", flat_model_color},
    {"flat_model_no_color", flat_model_no_color},
    {"smooth_by_macro", smooth_by_macro},
    {"smooth_left_out", smooth_left_out},
    {"stencil_export_in_comment", stencil_export_in_comment},
    {"unsized_member", unsized_member},
    {"cut_out", cut_out},
    {"level_of_detail", level_of_detail},
    {"level_of_detail_at_odd_height", level_of_detail_at_odd_height},
    {"sprites", sprites},
    {"linear_depth", linear_depth},
    {"ray_cast", ray_cast},
    {"regrouped_sum", regrouped_sum},
    {"mediump_cut_out", mediump_cut_out, kEs},
    {"mediump_texel_as_depth", mediump_texel_as_depth, kEs},
    {"mediump_position", mediump_position, kEs},
};

}  // namespace

int main(int argc, char** argv) { return run_one_frame(kScenarios, argc, argv); }
