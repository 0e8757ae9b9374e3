// Draws the frame in an X window. The includer defines GL(name) to give the function for a name.
#pragma once

#include "frame.h"

static int draw_with_glx(void) {
  Display* display = XOpenDisplay(NULL);
  if (display == NULL) return 1;
  int wanted[] = {GLX_RGBA, GLX_DOUBLEBUFFER, GLX_DEPTH_SIZE, 24, None};
  XVisualInfo* visual = GL(glXChooseVisual)(display, 0, wanted);
  const Window root = DefaultRootWindow(display);
  XSetWindowAttributes attributes = {.colormap = XCreateColormap(display, root, visual->visual, AllocNone)};
  const Window window = XCreateWindow(display, root, 0, 0, kWidth, kHeight, 0, visual->depth, InputOutput,
                                      visual->visual, CWColormap | CWBorderPixel, &attributes);
  XMapWindow(display, window);
  GL(glXMakeCurrent)(display, window, GL(glXCreateContext)(display, visual, NULL, True));
  DRAW_FRAME(GL);
  GL(glXSwapBuffers)(display, window);
  return 0;
}
