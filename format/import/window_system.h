// Works out contexts, drawables and bindings from a recording's GLX, EGL and WGL calls, and the
// windows' sizes from its viewports.
#pragma once

#include <map>
#include <memory>
#include <vector>

#include "format/call.h"
#include "format/import/buffer_mappings.h"
#include "format/import/client_arrays.h"
#include "format/import/pixel_formats.h"

namespace glfathom::format::apitrace {

struct Surface {
  Drawable drawable;  // its id is 0 until it is first bound
  PixelFormatKey format;
  bool size_known = false;
  bool size_fixed = false;  // a pbuffer's
};

struct Context {
  ContextInfo info;  // its id is 0 until it is first bound
  PixelFormatKey format;
  std::shared_ptr<Surface> draw;
  uint32_t draw_framebuffer = 0;
  BufferBindings buffers;
  ClientArrays arrays;
};

struct Thread {
  uint32_t number = 0;
  std::shared_ptr<Context> context;
  bool egl_api_is_desktop = false;
};

class WindowSystem {
 public:
  // For a call that is not GL's own.
  void observe(const RecordedCall& call, Thread& thread, std::vector<Event>& events);
  // For a GL call. Gives the drawable when the call shows it to have another size.
  static const Drawable* infer_size(const Call& call, Context& context);

  bool has_bound_context() const { return contexts_bound_ != 0; }

 private:
  void observe_glx(const RecordedCall& call, std::string_view name, Thread& thread,
                   std::vector<Event>& events);
  void observe_egl(const RecordedCall& call, std::string_view name, Thread& thread,
                   std::vector<Event>& events);
  void observe_wgl(const RecordedCall& call, std::string_view name, Thread& thread,
                   std::vector<Event>& events);

  const std::shared_ptr<Context>& context(uint64_t handle);
  const std::shared_ptr<Surface>& surface(uint64_t handle);
  Context& create_context(const Value& handle, PixelFormatKey format, const Value& shared);
  Surface& create_surface(const Value& handle, PixelFormatKey format);
  void share_lists(uint64_t first, uint64_t second, std::vector<Event>& events);
  void report_size(const RecordedCall& query, int64_t width_name, int64_t height_name,
                   std::vector<Event>& events);
  uint32_t announce(uint64_t handle, const Context& bound, std::vector<Event>& events);
  void make_current(const RecordedCall& call, size_t draw, size_t read, size_t context_index, Thread& thread,
                    std::vector<Event>& events);

  PixelFormats formats_;
  std::map<uint64_t, std::shared_ptr<Context>> contexts_;
  std::map<uint64_t, std::shared_ptr<Surface>> surfaces_;
  uint32_t contexts_bound_ = 0, surfaces_bound_ = 0, share_groups_ = 0;
};

}  // namespace glfathom::format::apitrace
