// One frame for each rule of the depth test in GL's reference pages: depth_rules NAME [FUNCTION]
// Under the identity transform a quad at z has the depth (z + 1) / 2.
#include "tests/programs/offscreen.h"

namespace {

GLenum chosen_function = GL_LESS;

void start(double clear_depth = 1) {
  glClearDepth(clear_depth);
  glClear(GL_DEPTH_BUFFER_BIT);
}

void whole(float z) { quad(-1, -1, 1, 1, z); }

// Against a stored 0.5: a quarter of the window is nearer, an eighth equal and five eighths farther.
void eight_functions() {
  start();
  glEnable(GL_DEPTH_TEST);
  whole(0);
  glDepthFunc(chosen_function);
  std::printf("%u\n", samples_passed([] {
                glBegin(GL_QUADS);
                quad_vertices(-1, -1, -0.5F, 1, -0.5F, -0.5F);
                quad_vertices(-0.5F, -1, -0.25F, 1, 0, 0);
                quad_vertices(-0.25F, -1, 1, 1, 0.5F, 0.5F);
                glEnd();
              }));
}

// Slanted quads in one draw that cross each other, repeat one another, and repeat an earlier draw's.
void overlap() {
  start();
  glEnable(GL_DEPTH_TEST);
  glRotatef(17, 0, 0, 1);
  quad(-0.8F, -0.7F, 0.3F, 0.6F, -0.4F, 0.3F);
  glDepthFunc(chosen_function);
  std::printf("%u\n", samples_passed([] {
                glBegin(GL_QUADS);
                quad_vertices(-0.8F, -0.7F, 0.3F, 0.6F, -0.4F, 0.3F);
                quad_vertices(-0.5F, -0.4F, 0.9F, 0.2F, 0.5F, -0.6F);
                quad_vertices(-0.2F, -0.9F, 0.6F, 0.8F, -0.3F, 0.7F);
                quad_vertices(-0.5F, -0.4F, 0.9F, 0.2F, 0.5F, -0.6F);
                glEnd();
              }));
}

void ask_state() {
  GLint integer = 0;
  GLfloat real = 0;
  GLboolean enabled = GL_FALSE;
  glGetIntegerv(GL_DEPTH_FUNC, &integer);
  glGetFloatv(GL_DEPTH_FUNC, &real);
  glGetBooleanv(GL_DEPTH_TEST, &enabled);
  glIsEnabled(GL_DEPTH_TEST);
}

void initial() {
  start();
  ask_state();
  whole(0);
}

void getters() {
  start();
  for (GLenum function = GL_NEVER; function <= GL_ALWAYS; ++function) {
    glDepthFunc(function);
    (function % 2 == 0 ? glEnable : glDisable)(GL_DEPTH_TEST);
    ask_state();
  }
}

void disabled() {
  start(0.25);
  glDepthFunc(GL_NEVER);
  glDepthMask(GL_TRUE);
  samples_passed([] { whole(0.5F); });
}

void no_buffer() {
  glEnable(GL_DEPTH_TEST);
  glDepthFunc(GL_NEVER);
  samples_passed([] { whole(0.5F); });
}

void always() {
  start(0.25);
  glEnable(GL_DEPTH_TEST);
  glDepthFunc(GL_ALWAYS);
  whole(0.5F);
}

void masked() {
  start();
  glEnable(GL_DEPTH_TEST);
  glDepthMask(GL_FALSE);
  samples_passed([] { whole(0); });
}

void invalid_enum() {
  start();
  glEnable(GL_DEPTH_TEST);
  glDepthFunc(GL_GREATER);
  glDepthFunc(GL_DEPTH_TEST);
  glGetError();
  ask_state();
  whole(0);
}

void inside_begin() {
  start();
  glEnable(GL_DEPTH_TEST);
  glDepthFunc(GL_GREATER);
  glBegin(GL_QUADS);
  glDepthFunc(GL_LESS);
  quad_vertices(-1, -1, 1, 1, 0, 0);
  glEnd();
  glGetError();
  ask_state();
}

void range() {
  start();
  glEnable(GL_DEPTH_TEST);
  glDepthRange(0.5, 0.75);
  whole(0);
}

void offset() {
  start();
  glEnable(GL_DEPTH_TEST);
  whole(0);
  glEnable(GL_POLYGON_OFFSET_FILL);
  glPolygonOffset(0, -8);
  samples_passed([] { whole(0); });
}

// The same scene as eight_functions, with shaders, and an invalid function on the way.
void with_shaders() {
  const GLuint program = use_program(
      {{GL_VERTEX_SHADER, "#version 100\nattribute vec3 p; void main() { gl_Position = vec4(p, 1.0); }"},
       {GL_FRAGMENT_SHADER, "#version 100\nvoid main() { gl_FragColor = vec4(1.0); }"}});
  const float bands[][3] = {{-1, 1, 0}, {-1, -0.5F, -0.5F}, {-0.5F, -0.25F, 0}, {-0.25F, 1, 0.5F}};
  float vertices[4][6][3];
  for (int band = 0; band < 4; ++band) {
    for (int corner = 0; corner < 6; ++corner) {
      float* vertex = vertices[band][corner];
      vertex[0] = bands[band][corner % 2];
      vertex[1] = corner == 0 || corner == 1 || corner == 5 ? -1 : 1;
      vertex[2] = bands[band][2];
    }
  }
  GLuint array = 0, buffer = 0;
  glGenVertexArrays(1, &array);
  glBindVertexArray(array);
  glGenBuffers(1, &buffer);
  glBindBuffer(GL_ARRAY_BUFFER, buffer);
  glBufferData(GL_ARRAY_BUFFER, sizeof vertices, vertices, GL_STATIC_DRAW);
  const GLint position = glGetAttribLocation(program, "p");
  glVertexAttribPointer(position, 3, GL_FLOAT, GL_FALSE, 0, nullptr);
  glEnableVertexAttribArray(position);
  glClear(GL_DEPTH_BUFFER_BIT);
  ask_state();
  glEnable(GL_DEPTH_TEST);
  glDrawArrays(GL_TRIANGLES, 0, 6);
  glDepthFunc(GL_DEPTH_TEST);
  glGetError();
  glDrawArrays(GL_TRIANGLES, 6, 18);
}

constexpr Scenario kScenarios[] = {
    {"eight-functions", eight_functions},
    {"eight-functions-16", eight_functions, {.depth_bits = 16, .stencil_bits = 0}},
    {"overlap", overlap},
    {"initial", initial},
    {"getters", getters},
    {"disabled", disabled},
    {"no-buffer", no_buffer, {.depth_bits = 0, .stencil_bits = 0}},
    {"always", always},
    {"masked", masked},
    {"invalid-enum", invalid_enum},
    {"inside-begin", inside_begin},
    {"range", range},
    {"offset", offset},
    {"core", with_shaders, {Api::Core}},
    {"es2", with_shaders, {Api::Es2}},
};

}  // namespace

int main(int argc, char** argv) {
  if (argc > 2) chosen_function = std::strtoul(argv[2], nullptr, 0);
  return run_one_frame(kScenarios, argc, argv);
}
