#include <SDL.h>
#include <SDL_opengl.h>

#include "frame.h"

#define GL(name) ((__typeof__(&(name)))SDL_GL_GetProcAddress(#name))

int main(void) {
  if (SDL_Init(SDL_INIT_VIDEO) != 0) return 1;
  SDL_Window* window = SDL_CreateWindow("reach", 0, 0, kWidth, kHeight, SDL_WINDOW_OPENGL);
  if (SDL_GL_CreateContext(window) == NULL) return 1;
  DRAW_FRAME(GL);
  SDL_GL_SwapWindow(window);
  SDL_Quit();
  return 0;
}
