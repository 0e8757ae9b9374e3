#include <GL/gl.h>
#include <string.h>
#include <waffle.h>

#include "frame.h"

#define GL(name) ((__typeof__(&(name)))waffle_dl_sym(WAFFLE_DL_OPENGL, #name))

int main(int argc, char** argv) {
  if (argc != 2) return 1;
  const int32_t platform[] = {WAFFLE_PLATFORM,
                              strcmp(argv[1], "egl") == 0 ? WAFFLE_PLATFORM_X11_EGL : WAFFLE_PLATFORM_GLX, 0};
  const int32_t wanted[] = {
      WAFFLE_CONTEXT_API, WAFFLE_CONTEXT_OPENGL, WAFFLE_RED_SIZE, 8, WAFFLE_DEPTH_SIZE, 24, 0};
  if (!waffle_init(platform)) return 1;
  struct waffle_display* display = waffle_display_connect(NULL);
  struct waffle_config* config = waffle_config_choose(display, wanted);
  struct waffle_window* window = waffle_window_create(config, kWidth, kHeight);
  if (!waffle_make_current(display, window, waffle_context_create(config, NULL))) return 1;
  DRAW_FRAME(GL);
  return waffle_window_swap_buffers(window) ? 0 : 1;
}
