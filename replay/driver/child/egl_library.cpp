#include "replay/driver/child/egl_library.h"

#include <dlfcn.h>

#include <algorithm>
#include <array>
#include <cstdlib>
#include <cstring>
#include <optional>
#include <vector>

#include "replay/driver/child/gl.h"
#include "replay/driver/driver_replay.h"

namespace glfathom::replay::driver {
namespace {

constexpr const char* kNoneWorks = "EGL has none that works without a display";

struct Candidate {
  EGLDisplay display = EGL_NO_DISPLAY;
  bool is_surfaceless = false, is_hardware_device = false;
};

template <typename Pointer>
Pointer extension_function(const char* name) {
  return reinterpret_cast<Pointer>(EGL_CALL(GetProcAddress)(name));
}

// Mesa's surfaceless platform, and then each device, which is how other drivers run with no display.
std::vector<Candidate> list_candidates() {
  const auto get_display = extension_function<PFNEGLGETPLATFORMDISPLAYEXTPROC>("eglGetPlatformDisplayEXT");
  const auto list_devices = extension_function<PFNEGLQUERYDEVICESEXTPROC>("eglQueryDevicesEXT");
  const auto device_string = extension_function<PFNEGLQUERYDEVICESTRINGEXTPROC>("eglQueryDeviceStringEXT");
  std::vector<Candidate> candidates;
  if (get_display == nullptr) return candidates;
  if (has_egl_extension(EGL_NO_DISPLAY, "EGL_MESA_platform_surfaceless"))
    candidates.push_back({get_display(EGL_PLATFORM_SURFACELESS_MESA, nullptr, nullptr), true});
  std::array<EGLDeviceEXT, 16> devices{};
  EGLint count = 0;
  if (list_devices != nullptr && device_string != nullptr)
    list_devices(devices.size(), devices.data(), &count);
  for (EGLDeviceEXT device : std::span(devices.data(), count)) {
    const char* extensions = device_string(device, EGL_EXTENSIONS);
    candidates.push_back(
        {get_display(EGL_PLATFORM_DEVICE_EXT, device, nullptr), false,
         extensions == nullptr || std::strstr(extensions, "EGL_MESA_device_software") == nullptr});
  }
  return candidates;
}

bool initialise(EGLDisplay display) {
  return display != EGL_NO_DISPLAY && EGL_CALL(Initialize)(display, nullptr, nullptr) == EGL_TRUE;
}

// Only a context can tell the names that a trace holds.
std::optional<Device> ask_names(EGLDisplay display, EGLenum api, EGLint renderable) {
  const std::array<EGLint, 5> wanted{EGL_SURFACE_TYPE, EGL_PBUFFER_BIT, EGL_RENDERABLE_TYPE, renderable,
                                     EGL_NONE};
  const std::array<EGLint, 5> size{EGL_WIDTH, 1, EGL_HEIGHT, 1, EGL_NONE};
  const std::array<EGLint, 3> version{EGL_CONTEXT_MAJOR_VERSION, 2, EGL_NONE};
  EGLConfig config = nullptr;
  EGLint count = 0;
  EGL_CALL(ChooseConfig)(display, wanted.data(), &config, 1, &count);
  if (count == 0 || EGL_CALL(BindAPI)(api) == EGL_FALSE) return {};
  EGLContext context = EGL_CALL(CreateContext)(display, config, EGL_NO_CONTEXT, version.data());
  EGLSurface surface = EGL_CALL(CreatePbufferSurface)(display, config, size.data());
  std::optional<Device> device;
  if (context != EGL_NO_CONTEXT && EGL_CALL(MakeCurrent)(display, surface, surface, context) == EGL_TRUE)
    device = Device{get_string(GL_VENDOR), get_string(GL_RENDERER)};
  EGL_CALL(MakeCurrent)(display, EGL_NO_SURFACE, EGL_NO_SURFACE, EGL_NO_CONTEXT);
  EGL_CALL(DestroySurface)(display, surface);
  EGL_CALL(DestroyContext)(display, context);
  return device;
}

EGLDisplay open_chosen(const std::vector<Candidate>& candidates, const std::string& choice,
                       const Device& recorded) {
  std::vector<EGLDisplay> displays;
  std::vector<Device> devices;
  std::optional<Device> surfaceless;  // which is one of the devices over again
  for (const Candidate& candidate : candidates) {
    if (!initialise(candidate.display)) continue;
    std::optional<Device> device = ask_names(candidate.display, EGL_OPENGL_API, EGL_OPENGL_BIT);
    if (!device) device = ask_names(candidate.display, EGL_OPENGL_ES_API, EGL_OPENGL_ES2_BIT);
    if (!device) continue;
    if (device == surfaceless) {
      surfaceless.reset();
      continue;
    }
    if (candidate.is_surfaceless) surfaceless = device;
    displays.push_back(candidate.display);
    devices.push_back(*device);
  }
  if (devices.empty()) no_driver(kNoneWorks);
  return displays[choose_device(devices, choice, recorded)];
}

// The surfaceless platform obeys these variables of Mesa's.
bool user_steers_mesa() {
  return std::ranges::any_of(std::array{"LIBGL_ALWAYS_SOFTWARE", "DRI_PRIME"}, [](const char* name) {
    const char* value = std::getenv(name);
    return value != nullptr && *value != '\0' && std::strcmp(value, "0") != 0 &&
           std::strcmp(value, "false") != 0;
  });
}

}  // namespace

void no_driver(const std::string& cause) {
  throw DriverError(DriverError::Kind::NoDriver,
                    "there is no GL driver to replay on: " + cause +
                        " (on Debian, install libegl1, libegl-mesa0 and libgl1-mesa-dri)");
}

void* egl_symbol(const char* name) {
  static void* const library = dlopen("libEGL.so.1", RTLD_NOW | RTLD_LOCAL);
  if (library == nullptr) no_driver("libEGL.so.1 cannot be loaded");
  void* symbol = dlsym(library, name);
  if (symbol == nullptr) no_driver(std::string("libEGL.so.1 lacks ") + name);
  return symbol;
}

bool has_egl_extension(EGLDisplay display, const char* name) {
  const char* names = EGL_CALL(QueryString)(display, EGL_EXTENSIONS);
  return names != nullptr && std::strstr(names, name) != nullptr;
}

EGLDisplay open_egl_display(const std::string& choice, const Device& recorded) {
  const std::vector<Candidate> candidates = list_candidates();
  // Asking each device for its names means loading its driver, so it is done only when there is a choice.
  if (!choice.empty() ||
      (std::ranges::any_of(candidates, &Candidate::is_hardware_device) && !user_steers_mesa()))
    return open_chosen(candidates, choice, recorded);
  for (const Candidate& candidate : candidates) {
    if (initialise(candidate.display)) return candidate.display;
  }
  no_driver(kNoneWorks);
}

}  // namespace glfathom::replay::driver
