// Looks symbols up in the loaded libraries by reading their tables. Unlike dlsym, this sees libraries
// opened with RTLD_LOCAL, and leaves dlerror as it was.
#pragma once

#include <atomic>

namespace glfathom::capture {

// The first function of this name in a library that was loaded after this one, or null.
void* find_next_function(const char* name);

// The file name of the loaded object that holds the address: empty for the program, null for none.
const char* object_holding(const void* address);
const char* own_library_name();

}  // namespace glfathom::capture

// The function that this library's own version hides, or one of a library that it does not link.
#define GLFATHOM_NEXT(name) \
  reinterpret_cast<decltype(&::name)>(::glfathom::capture::find_next_function(#name))
// For a function of the C library, which never moves.
#define GLFATHOM_CACHED_NEXT(name)                             \
  reinterpret_cast<decltype(&::name)>([] {                     \
    static constinit std::atomic<void*> cached = nullptr;      \
    if (cached.load(std::memory_order_relaxed) == nullptr)     \
      cached = ::glfathom::capture::find_next_function(#name); \
    return cached.load(std::memory_order_relaxed);             \
  }())
