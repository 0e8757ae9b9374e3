#include <QGuiApplication>
#include <QOpenGLContext>
#include <QWindow>

#include "frame.h"

#define GL(name) reinterpret_cast<decltype(&(name))>(context.getProcAddress(#name))

int main(int argc, char** argv) {
  const QGuiApplication application(argc, argv);
  QSurfaceFormat format;
  format.setDepthBufferSize(24);
  QSurfaceFormat::setDefaultFormat(format);
  QWindow window;
  window.setSurfaceType(QSurface::OpenGLSurface);
  window.resize(kWidth, kHeight);
  window.show();
  QOpenGLContext context;
  if (!context.create() || !context.makeCurrent(&window)) return 1;
  DRAW_FRAME(GL);
  context.swapBuffers(&window);
}
