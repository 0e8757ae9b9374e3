// What each of these programs draws, once it has a context. Any GL header must come first.
#pragma once

enum { kWidth = 160, kHeight = 120 };

// `gl` gives the function for a name.
#define DRAW_FRAME(gl)                \
  do {                                \
    gl(glDepthFunc)(GL_GEQUAL);       \
    gl(glClearDepth)(0.5);            \
    gl(glClear)(GL_DEPTH_BUFFER_BIT); \
  } while (0)

#define LINKED(name) name
