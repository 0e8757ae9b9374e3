// Stands in for the window system: a pbuffer for each drawable, and a context for each context. The
// program's threads all run on this one, which switches context as the calls do.
#pragma once

#include <map>
#include <optional>

#include "format/call.h"
#include "replay/driver/child/context.h"
#include "replay/driver/child/notices.h"
#include "replay/driver/child/pbuffer_tools.h"

namespace glfathom::replay::driver {

// Members throw DriverError when the driver cannot give what the trace had.
class Windows {
 public:
  struct Settings {
    std::string device;      // the user's choice
    bool is_import = false;  // then a context whose creation is not in the trace needs no particular version
    bool starts_black = false;  // and otherwise a new drawable's colour is whatever its memory held
  };

  Windows(Notices& notices, const Settings& settings)
      : notices_(notices), settings_(settings), egl_(settings.device) {}

  void describe(const format::ContextInfo& info);
  void describe(const format::Drawable& drawable, CallNumber call);
  void bind(const format::Binding& binding, const format::Call& call);
  // Notes what a GLX, EGL or WGL call shows about the lives of contexts.
  void observe(const format::Call& call);

  // Makes the context current. Null for one that the trace never bound.
  Context* activate(uint32_t id) {
    return current_ != nullptr && current_->recorded.id == id ? current_ : switch_to(id);
  }
  Context* current() const { return current_; }
  void read_from(uint32_t drawable);            // for the current context
  void read_from_pbuffer(Egl::Handle pbuffer);  // likewise, until it is given null

  Surface* surface(uint32_t id);
  Egl::Handle create_pbuffer(const Surface& surface);
  PbufferTools& tools() { return tools_; }

  const format::Drawable* drawable(uint32_t id) const;
  const std::string& renderer() const { return renderer_; }

 private:
  // Of a context handle in the recorded program.
  struct Origin {
    std::optional<Version> asked_for;
    bool shares = false;
    uint32_t context = 0;
  };

  Context* switch_to(uint32_t id);
  void make_current(Context& context);
  void rebind();
  Egl::Handle surface_for(uint32_t id);
  void create(Context& context, const Origin& origin);
  Context* find_member(uint32_t share_group, const Context* other_than);
  void destroy_unused();

  Notices& notices_;
  Settings settings_;
  Egl egl_;
  PbufferTools tools_{egl_, [this] { rebind(); }};
  Egl::Handle read_pbuffer_ = nullptr;
  std::map<uint32_t, Context> contexts_;
  std::map<uint32_t, Surface> surfaces_;
  std::map<uint64_t, Origin> origins_;
  std::map<uint32_t, uint32_t> bound_;  // the context of each thread
  std::map<uint32_t, bool> destroyed_;  // by the program; true when more may join the context's share group
  Context* current_ = nullptr;
  std::string renderer_;
};

}  // namespace glfathom::replay::driver
