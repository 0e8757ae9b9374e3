// A GL program whose cost is almost all call overhead, for timing an interposer.
// Usage: call_storm [frames]. Prints nanoseconds per GL call on the calling thread.
#include <GL/gl.h>
#include <GL/glx.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

enum { kRoundsPerFrame = 25000, kCallsPerRound = 4 };

static double seconds(void) {
  struct timespec t;
  clock_gettime(CLOCK_MONOTONIC, &t);
  return t.tv_sec + t.tv_nsec * 1e-9;
}

int main(int argc, char** argv) {
  const int frames = argc > 1 ? atoi(argv[1]) : 100;
  Display* display = XOpenDisplay(NULL);
  if (!display) {
    fputs("call_storm: no X display\n", stderr);
    return 1;
  }
  int wanted[] = {GLX_RGBA, GLX_DOUBLEBUFFER, GLX_DEPTH_SIZE, 24, None};
  XVisualInfo* visual = glXChooseVisual(display, DefaultScreen(display), wanted);
  const Window root = DefaultRootWindow(display);
  XSetWindowAttributes attributes = {.colormap = XCreateColormap(display, root, visual->visual, AllocNone)};
  const Window window = XCreateWindow(display, root, 0, 0, 64, 64, 0, visual->depth, InputOutput,
                                      visual->visual, CWColormap | CWBorderPixel, &attributes);
  XMapWindow(display, window);
  glXMakeCurrent(display, window, glXCreateContext(display, visual, NULL, True));

  const double start = seconds();
  for (int frame = 0; frame < frames; ++frame) {
    glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT);
    for (int i = 0; i < kRoundsPerFrame; ++i) {
      const float x = (float)i / kRoundsPerFrame;
      glColor4f(x, 1 - x, frame * 0.01f, 1);
      glNormal3f(x, 0, 1 - x);
      glTexCoord2f(x, x * x);
      glDepthFunc(i & 1 ? GL_LESS : GL_LEQUAL);
    }
    glXSwapBuffers(display, window);
  }
  printf("%.1f\n", (seconds() - start) * 1e9 / ((double)frames * kRoundsPerFrame * kCallsPerRound));
  return 0;
}
