// For mingw-w64, to run under Wine.
#ifdef _WIN32
#include <windows.h>
// After the types that it needs.
#include <GL/gl.h>

#include "frame.h"

int main(void) {
  HWND window =
      CreateWindowA("STATIC", "reach", WS_POPUP | WS_VISIBLE, 0, 0, kWidth, kHeight, NULL, NULL, NULL, NULL);
  HDC device = GetDC(window);
  const PIXELFORMATDESCRIPTOR wanted = {.nSize = sizeof wanted,
                                        .nVersion = 1,
                                        .dwFlags = PFD_DRAW_TO_WINDOW | PFD_SUPPORT_OPENGL | PFD_DOUBLEBUFFER,
                                        .cColorBits = 24,
                                        .cDepthBits = 24};
  if (!SetPixelFormat(device, ChoosePixelFormat(device, &wanted), &wanted)) return 1;
  if (!wglMakeCurrent(device, wglCreateContext(device))) return 1;
  DRAW_FRAME(LINKED);
  return SwapBuffers(device) ? 0 : 1;
}
#endif
