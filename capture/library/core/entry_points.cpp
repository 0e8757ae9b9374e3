#include "capture/library/core/entry_points.h"

#include <dlfcn.h>

#include <climits>
#include <cstdlib>
#include <cstring>
#include <optional>
#include <string_view>

#include "capture/library/core/call.h"
#include "capture/library/core/process.h"
#include "capture/library/core/symbols.h"
#include "capture/library/state/egl_surfaces.h"

namespace glfathom::capture {
namespace {

using Lookup = decltype(&dlsym);

std::optional<Function> find_intercepted(const char* name) {
  if (name == nullptr || (std::strncmp(name, "gl", 2) != 0 && std::strncmp(name, "egl", 3) != 0)) return {};
  const auto name_at = [](size_t index) {
    return std::string_view(function_name(static_cast<Function>(index)));
  };
  size_t low = 0;
  for (size_t high = format::kFunctionCount; low < high;) {
    const size_t middle = (low + high) / 2;
    if (name_at(middle) < name) {
      low = middle + 1;
    } else {
      high = middle;
    }
  }
  if (low == format::kFunctionCount || name_at(low) != name) return {};
  return static_cast<Function>(low);
}

void* adopt(Function id, void* function) {
  void* unset = nullptr;
  if (function != wrapper_of(id))
    driver_functions[static_cast<size_t>(id)].compare_exchange_strong(unset, function);
  return wrapper_of(id);
}

void* ask_window_system(const char* name) {
  using GetProcAddress = void* (*)(const char*);
  if (void* glx = find_next_function("glXGetProcAddressARB"); glx != nullptr && name[0] == 'g') {
    return reinterpret_cast<GetProcAddress>(glx)(name);
  }
  void* egl = find_next_function("eglGetProcAddress");
  if (egl == nullptr) return nullptr;
  const KeepEglError keep;
  return reinterpret_cast<GetProcAddress>(egl)(name);
}

uint64_t do_nothing() { return 0; }

// A library that is layered over GL, such as ANGLE, has the same names, and its own calls are the ones to
// record.
bool is_in_system_gl(const void* function) {
  const char* path = object_holding(function);
  if (path == nullptr) return false;
  const std::string_view file = std::string_view(path).substr(std::string_view(path).rfind('/') + 1);
  if (!file.starts_with("libGL") && !file.starts_with("libEGL") && !file.starts_with("libOpenGL"))
    return false;
  // The unversioned names are links where development files are installed.
  char target[PATH_MAX];
  return realpath(path, target) != nullptr && std::strstr(std::strrchr(target, '/'), ".so.") != nullptr;
}

Lookup system_dlsym() { return GLFATHOM_CACHED_NEXT(dlsym); }

// What a search of the global scope would find if this library were not there.
void* find_unhidden(const char* name, const void* caller) {
  if (void* function = system_dlsym()(RTLD_NEXT, name)) return function;
  // A plug-in also sees the libraries that it links.
  const char* path = object_holding(caller);
  if (void* plug_in = path != nullptr && *path != 0 ? dlopen(path, RTLD_LAZY | RTLD_NOLOAD) : nullptr) {
    void* function = system_dlsym()(plug_in, name);
    GLFATHOM_CACHED_NEXT(dlclose)(plug_in);
    if (function != nullptr) return function;
  }
  return system_dlsym()(RTLD_NEXT, name);  // fails again, for dlerror to report
}

[[gnu::noinline]] void* look_up_gl(void* handle, const char* name, Function id, const void* caller) {
  void* function = handle == RTLD_NEXT ? wrapper_of(id) : system_dlsym()(handle, name);
  if (function == wrapper_of(id)) function = find_unhidden(name, caller);
  const KeepErrno keep;
  return function != nullptr && !inside_call() && is_in_system_gl(function) ? adopt(id, function) : function;
}

// A library that comes after this one is itself a layer over GL, and wants what lies below it.
[[gnu::noinline]] bool is_own_business(void* handle, const char* name, const void* caller, Function& id) {
  const std::optional<Function> found = find_intercepted(name);
  if (!found) return false;
  id = *found;
  if (handle != RTLD_NEXT) return true;
  const char* path = object_holding(caller);
  return path != nullptr && *path == 0;
}

}  // namespace

void* resolve_driver_function(Function id) {
  const KeepErrno keep;
  void* function = find_next_function(function_name(id));
  if (function == nullptr) function = ask_window_system(function_name(id));
  if (function == nullptr || function == wrapper_of(id)) return reinterpret_cast<void*>(&do_nothing);
  adopt(id, function);
  return function;
}

void wrap_proc_address(Call& call, const void* name) {
  if (call.result() == 0) return;
  if (const std::optional<Function> id = find_intercepted(static_cast<const char*>(name))) {
    call.set_result(reinterpret_cast<uintptr_t>(adopt(*id, reinterpret_cast<void*>(call.result()))));
  }
}

}  // namespace glfathom::capture

using namespace glfathom::capture;

// The system's dlsym finds its caller by the return address, so the last call must be a jump. This file
// is always optimised for that reason.
extern "C" [[gnu::visibility("default")]] void* dlsym(void* handle, const char* name) noexcept {
  const void* caller = __builtin_return_address(0);
  {
    Function id{};
    if (is_own_business(handle, name, caller, id)) return look_up_gl(handle, name, id, caller);
  }
  return system_dlsym()(handle, name);
}

// A GL library that is unloaded may come back at another address.
extern "C" [[gnu::visibility("default")]] int dlclose(void* handle) noexcept {
  const int result = GLFATHOM_CACHED_NEXT(dlclose)(handle);
  for (std::atomic<void*>& function : driver_functions) {
    if (function.load() != nullptr && object_holding(function.load()) == nullptr) function = nullptr;
  }
  return result;
}
