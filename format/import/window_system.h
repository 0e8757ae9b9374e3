// Works out contexts, drawables and bindings from a recording's GLX, EGL and WGL calls, and
// passes on what its GL calls reveal about them.
#pragma once

#include <map>
#include <memory>
#include <vector>

#include "format/call.h"
#include "format/import/announcements.h"

namespace glfathom::format::apitrace {

struct Thread {
  uint32_t number = 0;
  std::shared_ptr<Context> context;
  bool egl_api_is_desktop = false;
};

class WindowSystem {
 public:
  explicit WindowSystem(const Backlog& backlog) : backlog_(backlog) {}

  // For a call that is not GL's own.
  void observe(const RecordedCall& call, Thread& thread, std::vector<Event>& events);
  // For any call of a thread that has a context.
  void learn_from(const Call& call, Context& context);
  // Appends the contexts and drawables that the call announces, as it leaves the backlog.
  void announce(CallNumber call, std::vector<Event>& events) { announcements_.take(call, formats_, events); }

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
  template <typename Change>
  void resize(const std::shared_ptr<Surface>& surface, const Change& change);
  void learn_size(const SizeClue& clue, const Context& context);
  void report_size(const RecordedCall& query, int64_t width_name, int64_t height_name);
  std::shared_ptr<Surface> bind_surface(uint64_t handle, const Context& bound);
  void make_current(const RecordedCall& call, size_t draw, size_t read, size_t context_index, Thread& thread,
                    std::vector<Event>& events);

  const Backlog& backlog_;
  Announcements announcements_;
  PixelFormats formats_;
  std::map<uint64_t, std::shared_ptr<Context>> contexts_;
  std::map<uint64_t, std::shared_ptr<Surface>> surfaces_;
  uint32_t contexts_bound_ = 0, surfaces_bound_ = 0, share_groups_ = 0;
};

}  // namespace glfathom::format::apitrace
