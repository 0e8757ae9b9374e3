#include "capture/library/state/glx_surfaces.h"

#include <cstdlib>

#include "capture/library/core/symbols.h"
#include "capture/library/state/contexts.h"

// Last, since Xlib's macros take common words.
#include <GL/glx.h>
#include <xcb/xcb.h>

// From libX11-xcb, which a driver loads if it uses XCB.
extern "C" xcb_connection_t* XGetXCBConnection(Display*);

namespace glfathom::capture {
namespace {

// Through XCB, where a window that has gone gives no reply instead of calling the program's error handler.
Size ask_x_size(Display* display, uint64_t drawable) {
  const auto connection_of = GLFATHOM_NEXT(XGetXCBConnection);
  const auto request = GLFATHOM_NEXT(xcb_get_geometry);
  const auto await = GLFATHOM_NEXT(xcb_get_geometry_reply);
  Size size;
  if (connection_of != nullptr && request != nullptr && await != nullptr) {
    xcb_connection_t* connection = connection_of(display);
    xcb_generic_error_t* error = nullptr;
    xcb_get_geometry_reply_t* reply = await(connection, request(connection, drawable), &error);
    if (reply != nullptr) size = {reply->width, reply->height};
    std::free(reply);
    std::free(error);
  } else {
    Window root = 0;
    int x = 0, y = 0;
    unsigned border = 0, depth = 0;
    GLFATHOM_NEXT(XGetGeometry)(display, drawable, &root, &x, &y, &size.width, &size.height, &border, &depth);
  }
  return size;
}

Size ask_glx_size(const Surface& surface) {
  auto* display = static_cast<Display*>(surface.display);
  if (surface.x_drawable != 0) return ask_x_size(display, surface.x_drawable);
  Size size;
  DRIVER(glXQueryDrawable)(display, surface.handle, GLX_WIDTH, &size.width);
  DRIVER(glXQueryDrawable)(display, surface.handle, GLX_HEIGHT, &size.height);
  return size;
}

}  // namespace

void note_glx_drawable(uint64_t handle, uint64_t x_drawable, bool is_window) {
  if (const std::shared_ptr<Surface> surface = create_surface(handle, is_window))
    surface->x_drawable = x_drawable;
}

void record_glx_binding(uint64_t display, uint64_t draw, uint64_t read, uint64_t context) {
  record_binding(context, find_surface(draw, display, ask_glx_size),
                 find_surface(read, display, ask_glx_size));
}

}  // namespace glfathom::capture
