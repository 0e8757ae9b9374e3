// The driver's GL functions, each fetched on first use: `gl::DepthFunc(GL_LESS)` for replay's own calls,
// and by number for the trace's.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include "format/registry/enums.h"

namespace glfathom::replay::driver {

using format::Function;

using EntryPoint = void (*)();
EntryPoint entry_point(Function function);  // null when the driver has none

// Calls an entry point with words as format::Call has them, except that a pointer is an address.
using Invoker = uint64_t (*)(EntryPoint entry, const uint64_t* words);
Invoker invoker_of(Function function);

// The versions and extensions that have the function, with a space after each.
std::string_view providers_of(Function function);

// The registry's expression for the number of elements behind a pointer, such as "count*4".
std::string_view length_of(Function function, size_t parameter);

// Does nothing when the driver lacks the function.
template <Function kFunction, typename Result, typename... Parameters>
struct Entry {
  Result operator()(Parameters... arguments) const {
    static const auto function = reinterpret_cast<Result (*)(Parameters...)>(entry_point(kFunction));
    return function != nullptr ? function(arguments...) : Result();
  }
};

}  // namespace glfathom::replay::driver

#include "replay/driver/gl_entries.h"

namespace glfathom::replay::driver {

inline int32_t get_integer(uint32_t name, int32_t fallback = 0) {
  gl::GetIntegerv(name, &fallback);
  return fallback;
}

inline std::string get_string(uint32_t name) {
  const char* text = gl::GetString(name);
  return text != nullptr ? text : "";
}

inline void set_enabled(uint32_t capability, bool enabled) {
  enabled ? gl::Enable(capability) : gl::Disable(capability);
}

}  // namespace glfathom::replay::driver
