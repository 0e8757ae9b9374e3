#include "replay/driver/child/egl.h"

#define EGL_NO_X11
#include <EGL/egl.h>
#include <EGL/eglext.h>
#include <dlfcn.h>

#include <algorithm>
#include <array>
#include <cstdlib>
#include <cstring>
#include <tuple>

#include "replay/driver/child/gl.h"
#include "replay/driver/driver_replay.h"

namespace glfathom::replay::driver {
namespace {

[[noreturn]] void no_driver(const std::string& cause) {
  throw DriverError(DriverError::Kind::NoDriver,
                    "there is no GL driver to replay on: " + cause +
                        " (on Debian, install libegl1, libegl-mesa0 and libgl1-mesa-dri)");
}

void* library_symbol(const char* name) {
  static void* const library = dlopen("libEGL.so.1", RTLD_NOW | RTLD_LOCAL);
  if (library == nullptr) no_driver("libEGL.so.1 cannot be loaded");
  void* symbol = dlsym(library, name);
  if (symbol == nullptr) no_driver(std::string("libEGL.so.1 lacks ") + name);
  return symbol;
}

// Calls into libEGL without linking it.
#define EGL_CALL(name)                                                                              \
  [] {                                                                                              \
    static const auto symbol = reinterpret_cast<decltype(&egl##name)>(library_symbol("egl" #name)); \
    return symbol;                                                                                  \
  }()

bool has_extension(EGLDisplay display, const char* name) {
  const char* names = EGL_CALL(QueryString)(display, EGL_EXTENSIONS);
  return names != nullptr && std::strstr(names, name) != nullptr;
}

// Mesa's surfaceless platform, and then each device, which is how other drivers run with no display.
std::vector<EGLDisplay> candidate_displays() {
  const auto get_display =
      reinterpret_cast<PFNEGLGETPLATFORMDISPLAYEXTPROC>(EGL_CALL(GetProcAddress)("eglGetPlatformDisplayEXT"));
  const auto list_devices =
      reinterpret_cast<PFNEGLQUERYDEVICESEXTPROC>(EGL_CALL(GetProcAddress)("eglQueryDevicesEXT"));
  std::vector<EGLDisplay> displays;
  if (get_display == nullptr) return displays;
  if (has_extension(EGL_NO_DISPLAY, "EGL_MESA_platform_surfaceless")) {
    displays.push_back(get_display(EGL_PLATFORM_SURFACELESS_MESA, nullptr, nullptr));
  }
  std::array<EGLDeviceEXT, 16> devices{};
  EGLint count = 0;
  if (list_devices != nullptr) list_devices(devices.size(), devices.data(), &count);
  for (EGLint i = 0; i < count; ++i)
    displays.push_back(get_display(EGL_PLATFORM_DEVICE_EXT, devices[i], nullptr));
  return displays;
}

void bind_api(bool is_es) { EGL_CALL(BindAPI)(is_es ? EGL_OPENGL_ES_API : EGL_OPENGL_API); }

}  // namespace

EntryPoint entry_point(Function function) {
  return EGL_CALL(GetProcAddress)(format::function_info(function).name);
}

Egl::Egl() {
  open_display();
  list_configs();
  contexts_need_config_ = !has_extension(display_, "EGL_KHR_no_config_context");
}

void Egl::open_display() {
  for (EGLDisplay display : candidate_displays()) {
    if (display == EGL_NO_DISPLAY || EGL_CALL(Initialize)(display, nullptr, nullptr) == EGL_FALSE) continue;
    display_ = display;
    return;
  }
  no_driver("EGL has none that works without a display");
}

void Egl::list_configs() {
  const std::array<EGLint, 5> wanted{EGL_SURFACE_TYPE, EGL_PBUFFER_BIT, EGL_RENDERABLE_TYPE, 0, EGL_NONE};
  EGLint count = 0;
  EGL_CALL(ChooseConfig)(display_, wanted.data(), nullptr, 0, &count);
  std::vector<EGLConfig> handles(count);
  EGL_CALL(ChooseConfig)(display_, wanted.data(), handles.data(), count, &count);
  for (EGLConfig handle : handles) {
    const auto get = [&](EGLint name) {
      EGLint value = 0;
      EGL_CALL(GetConfigAttrib)(display_, handle, name, &value);
      return static_cast<uint8_t>(value);
    };
    configs_.push_back({handle,
                        {.samples = get(EGL_SAMPLES),
                         .depth_bits = get(EGL_DEPTH_SIZE),
                         .stencil_bits = get(EGL_STENCIL_SIZE),
                         .red_bits = get(EGL_RED_SIZE),
                         .green_bits = get(EGL_GREEN_SIZE),
                         .blue_bits = get(EGL_BLUE_SIZE),
                         .alpha_bits = get(EGL_ALPHA_SIZE)}});
  }
  if (configs_.empty()) no_driver("its EGL has no pbuffers");
}

const Egl::Config& Egl::choose_config(const format::Drawable& drawable) const {
  // Whether a buffer is there at all matters most.
  const auto distance = [&](const Config& config) {
    const format::Drawable& has = config.format;
    return std::tuple(
        (has.depth_bits == 0) != (drawable.depth_bits == 0),
        (has.stencil_bits == 0) != (drawable.stencil_bits == 0),
        std::abs(has.depth_bits - drawable.depth_bits), (has.samples > 1) != (drawable.samples > 1),
        std::abs(has.samples - drawable.samples),
        std::abs(has.red_bits - drawable.red_bits) + std::abs(has.green_bits - drawable.green_bits),
        std::abs(has.alpha_bits - drawable.alpha_bits));
  };
  return *std::ranges::min_element(configs_, {}, distance);
}

Egl::Handle Egl::create_context(const format::ContextInfo& info, Version version, const Config& config,
                                Handle shared) {
  const bool is_es = info.profile == format::Profile::Es;
  EGLint flags = 0;
  if ((info.flags & GL_CONTEXT_FLAG_DEBUG_BIT) != 0) flags |= EGL_CONTEXT_OPENGL_DEBUG_BIT_KHR;
  if ((info.flags & GL_CONTEXT_FLAG_FORWARD_COMPATIBLE_BIT) != 0 && !is_es && version.major >= 3) {
    flags |= EGL_CONTEXT_OPENGL_FORWARD_COMPATIBLE_BIT_KHR;
  }
  std::vector<EGLint> attributes{EGL_CONTEXT_MAJOR_VERSION, version.major,
                                 EGL_CONTEXT_MINOR_VERSION, version.minor,
                                 EGL_CONTEXT_FLAGS_KHR,     flags};
  if (!is_es) {
    attributes.push_back(EGL_CONTEXT_OPENGL_PROFILE_MASK);
    attributes.push_back(info.profile == format::Profile::Core
                             ? EGL_CONTEXT_OPENGL_CORE_PROFILE_BIT
                             : EGL_CONTEXT_OPENGL_COMPATIBILITY_PROFILE_BIT);
  }
  attributes.push_back(EGL_NONE);
  bind_api(is_es);
  return EGL_CALL(CreateContext)(display_, contexts_need_config_ ? config.handle : nullptr, shared,
                                 attributes.data());
}

Egl::Handle Egl::create_pbuffer(const Config& config, uint32_t width, uint32_t height, bool srgb) {
  const std::array<EGLint, 7> attributes{EGL_WIDTH,
                                         static_cast<EGLint>(width),
                                         EGL_HEIGHT,
                                         static_cast<EGLint>(height),
                                         srgb ? EGL_GL_COLORSPACE : EGL_NONE,
                                         EGL_GL_COLORSPACE_SRGB,
                                         EGL_NONE};
  return EGL_CALL(CreatePbufferSurface)(display_, config.handle, attributes.data());
}

bool Egl::make_current(Handle context, bool is_es, Handle draw, Handle read) {
  bind_api(is_es);
  return EGL_CALL(MakeCurrent)(display_, draw, read, context) == EGL_TRUE;
}

void Egl::destroy_context(Handle context) { EGL_CALL(DestroyContext)(display_, context); }

void Egl::destroy_surface(Handle surface) { EGL_CALL(DestroySurface)(display_, surface); }

}  // namespace glfathom::replay::driver
