// The installed EGL, loaded at run time and opened with no window system.
#pragma once

#include <compare>
#include <vector>

#include "format/events.h"

namespace glfathom::replay::driver {

struct Version {
  int major = 0, minor = 0;
  std::strong_ordering operator<=>(const Version& other) const {
    return major != other.major ? major <=> other.major : minor <=> other.minor;
  }
};

class Egl {
 public:
  using Handle = void*;

  struct Config {
    Handle handle = nullptr;
    format::Drawable format;
  };

  explicit Egl(std::string device_choice) : device_choice_(std::move(device_choice)) {}
  Egl(const Egl&) = delete;
  Egl& operator=(const Egl&) = delete;
  ~Egl();  // frees every context and pbuffer

  // Comes before all that follow. The first context picks the device. Throws DriverError when there is none.
  void open(const format::ContextInfo& recorded);

  // The one nearest to the drawable's format.
  const Config& choose_config(const format::Drawable& drawable) const;

  // Each gives null when the driver refuses. `config` counts only where a context must have one.
  Handle create_context(const format::ContextInfo& info, Version version, const Config& config,
                        Handle shared);
  Handle create_pbuffer(const Config& config, uint32_t width, uint32_t height, bool srgb);

  bool make_current(Handle context, bool is_es, Handle draw, Handle read);
  bool has_current_context() const;
  void destroy_context(Handle context);
  void destroy_surface(Handle surface);

 private:
  void list_configs();

  std::string device_choice_;
  Handle display_ = nullptr;
  bool contexts_need_config_ = true;
  std::vector<Config> configs_;
};

}  // namespace glfathom::replay::driver
