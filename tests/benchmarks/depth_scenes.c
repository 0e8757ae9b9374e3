// Depth-only scenes at 1920x1080, for timing a depth pipeline beside the installed driver.
// There is no colour buffer, so the driver does no shading either. Needs no display.
// Usage: depth_scenes mesh|overdraw|draws [frames]. Prints milliseconds per frame.
#define GL_GLEXT_PROTOTYPES
#include <EGL/egl.h>
#include <EGL/eglext.h>
#include <GL/glcorearb.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

enum { kWidth = 1920, kHeight = 1080 };

typedef struct {
  const char* name;
  int grid;      // the mesh is a rippled sheet of grid x grid quads
  int draws;     // per frame, each at its own place and depth
  float scale;   // half the sheet's size, in eye space
  float spread;  // how far from the centre a draw may be placed
} Scene;

static const Scene kScenes[] = {
    {"mesh", 500, 2, 2.0f, 0.2f},      // 1,000,000 triangles of a few pixels
    {"overdraw", 2, 100, 4.0f, 0.5f},  // 100 layers that each cover most of the screen
    {"draws", 3, 20000, 0.06f, 2.0f},  // 20,000 draws of 18 triangles
};

static const char* kVertexShader =
    "#version 330 core\n"
    "layout(location = 0) in vec3 position;\n"
    "uniform mat4 transform;\n"
    "void main() { gl_Position = transform * vec4(position, 1.0); }\n";
static const char* kFragmentShader = "#version 330 core\nvoid main() {}\n";

static double seconds(void) {
  struct timespec t;
  clock_gettime(CLOCK_MONOTONIC, &t);
  return t.tv_sec + t.tv_nsec * 1e-9;
}

// In [-1, 1), and the same sequence on every run.
static float noise(void) {
  static unsigned state = 1;
  state = state * 1664525u + 1013904223u;
  return (state >> 8) / 8388608.0f - 1;
}

static void attach(GLuint program, GLenum stage, const char* source) {
  const GLuint shader = glCreateShader(stage);
  glShaderSource(shader, 1, &source, NULL);
  glCompileShader(shader);
  glAttachShader(program, shader);
}

static int upload_sheet(int grid) {
  const int side = grid + 1, count = grid * grid * 6;
  float *vertices = malloc(sizeof(float) * 3 * side * side), *v = vertices;
  GLuint *indices = malloc(sizeof(GLuint) * count), *i = indices;
  for (int y = 0; y < side; ++y) {
    for (int x = 0; x < side; ++x) {
      const float s = 2.0f * x / grid - 1, t = 2.0f * y / grid - 1;
      *v++ = s, *v++ = t, *v++ = 0.1f * sinf(9 * s) * cosf(7 * t);
      if (x == grid || y == grid) continue;
      const GLuint a = y * side + x;
      *i++ = a, *i++ = a + 1, *i++ = a + side, *i++ = a + 1, *i++ = a + side + 1, *i++ = a + side;
    }
  }
  GLuint array, buffers[2];
  glGenVertexArrays(1, &array);
  glBindVertexArray(array);
  glGenBuffers(2, buffers);
  glBindBuffer(GL_ARRAY_BUFFER, buffers[0]);
  glBufferData(GL_ARRAY_BUFFER, sizeof(float) * 3 * side * side, vertices, GL_STATIC_DRAW);
  glBindBuffer(GL_ELEMENT_ARRAY_BUFFER, buffers[1]);
  glBufferData(GL_ELEMENT_ARRAY_BUFFER, sizeof(GLuint) * count, indices, GL_STATIC_DRAW);
  glVertexAttribPointer(0, 3, GL_FLOAT, GL_FALSE, 0, NULL);
  glEnableVertexAttribArray(0);
  free(vertices);
  free(indices);
  return count;
}

static void draw_frame(const Scene* scene, GLint transform, int count) {
  const float near = 0.5f, far = 20, fx = 1.5f * kHeight / kWidth, fy = 1.5f;
  const float a = -(far + near) / (far - near), b = -2 * far * near / (far - near), s = scene->scale;
  glClear(GL_DEPTH_BUFFER_BIT);
  for (int draw = 0; draw < scene->draws; ++draw) {
    const float x = noise() * scene->spread * 1.7f, y = noise() * scene->spread, z = noise() - 3.5f;
    const float m[16] = {fx * s * 1.7f, 0,  0,      0,      0,         fy * s, 0, 0, 0, 0,
                         a * s,         -s, fx * x, fy * y, a * z + b, -z};
    glUniformMatrix4fv(transform, 1, GL_FALSE, m);
    glDrawElements(GL_TRIANGLES, count, GL_UNSIGNED_INT, NULL);
  }
  glFinish();
}

int main(int argc, char** argv) {
  const Scene* scene = NULL;
  for (size_t i = 0; argc > 1 && i < sizeof kScenes / sizeof *kScenes; ++i) {
    if (!strcmp(argv[1], kScenes[i].name)) scene = &kScenes[i];
  }
  if (!scene) {
    fputs("usage: depth_scenes mesh|overdraw|draws [frames]\n", stderr);
    return 2;
  }
  const int frames = argc > 2 ? atoi(argv[2]) : 20;

  const EGLDisplay display = eglGetPlatformDisplay(EGL_PLATFORM_SURFACELESS_MESA, NULL, NULL);
  const EGLint wanted[] = {EGL_SURFACE_TYPE, EGL_PBUFFER_BIT, EGL_RENDERABLE_TYPE, EGL_OPENGL_BIT, EGL_NONE};
  const EGLint size[] = {EGL_WIDTH, 16, EGL_HEIGHT, 16, EGL_NONE};
  const EGLint version[] = {EGL_CONTEXT_MAJOR_VERSION, 3, EGL_CONTEXT_MINOR_VERSION, 3, EGL_NONE};
  EGLConfig config;
  EGLint found = 0;
  if (!eglInitialize(display, NULL, NULL) || !eglChooseConfig(display, wanted, &config, 1, &found) ||
      !found) {
    fputs("depth_scenes: no surfaceless EGL display\n", stderr);
    return 1;
  }
  eglBindAPI(EGL_OPENGL_API);
  const EGLSurface surface = eglCreatePbufferSurface(display, config, size);
  eglMakeCurrent(display, surface, surface, eglCreateContext(display, config, EGL_NO_CONTEXT, version));

  GLuint framebuffer, depth;
  glGenRenderbuffers(1, &depth);
  glBindRenderbuffer(GL_RENDERBUFFER, depth);
  glRenderbufferStorage(GL_RENDERBUFFER, GL_DEPTH_COMPONENT24, kWidth, kHeight);
  glGenFramebuffers(1, &framebuffer);
  glBindFramebuffer(GL_FRAMEBUFFER, framebuffer);
  glFramebufferRenderbuffer(GL_FRAMEBUFFER, GL_DEPTH_ATTACHMENT, GL_RENDERBUFFER, depth);
  glDrawBuffer(GL_NONE);
  glViewport(0, 0, kWidth, kHeight);
  glEnable(GL_DEPTH_TEST);

  const GLuint program = glCreateProgram();
  attach(program, GL_VERTEX_SHADER, kVertexShader);
  attach(program, GL_FRAGMENT_SHADER, kFragmentShader);
  glLinkProgram(program);
  glUseProgram(program);
  const GLint transform = glGetUniformLocation(program, "transform");
  const int count = upload_sheet(scene->grid);

  double start = 0;
  for (int frame = 0; frame <= frames; ++frame) {
    if (frame == 1) start = seconds();  // frame 0 pays for the driver's shader compiler
    draw_frame(scene, transform, count);
    eglSwapBuffers(display, surface);
  }
  printf("%.2f\n", (seconds() - start) * 1e3 / frames);
  return glGetError() != GL_NO_ERROR;
}
