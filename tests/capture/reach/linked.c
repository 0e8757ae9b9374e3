// Calls GL by name. It is built as a program for each set of libraries, and as a plug-in.
#ifdef WITH_EPOXY
#include <epoxy/glx.h>
#else
#include <GL/glx.h>
#endif

#define GL(name) name
#include "glx_frame.h"

int main(void) { return draw_with_glx(); }
