// The generated table of intercepted functions, and the driver's function behind each.
#pragma once

#include <atomic>
#include <cstdint>

#include "format/registry/functions.h"

namespace glfathom::capture {

using format::Function;
class Call;

struct EntryPoint {
  void (*before)(Call&);  // records the inputs; may be null
  void (*after)(Call&);   // records the outputs; may be null
  uint8_t parameter_count;
  bool has_result;
  bool is_always_watched;    // for its error; see call_errors.h
  uint32_t enum_parameters;  // a bit for each one whose new values have the call watched
};

// Each is indexed by Function, and so sorted by name. WGL's functions have no wrapper.
extern const EntryPoint kEntryPoints[format::kFunctionCount];
const char* function_name(Function id);
void* wrapper_of(Function id);

inline constinit std::atomic<void*> driver_functions[format::kFunctionCount] = {};
void* resolve_driver_function(Function id);

// Never null: what no library provides does nothing, and returns zero.
inline void* driver_function(Function id) {
  void* function = driver_functions[static_cast<size_t>(id)].load(std::memory_order_relaxed);
  return function != nullptr ? function : resolve_driver_function(id);
}

// Turns the result of a GetProcAddress into our wrapper.
void wrap_proc_address(Call& call, const void* name);

}  // namespace glfathom::capture

// Calls the driver without recording. The function's prototype must be in view.
#define DRIVER(name)                   \
  reinterpret_cast<decltype(&::name)>( \
      ::glfathom::capture::driver_function(::glfathom::format::Function::name))
