// Whose choices to follow, in the few places where llvmpipe's own versions differ.
#pragma once

#include <charconv>
#include <cstdint>
#include <string_view>

namespace glfathom::raster {

enum class Habits : uint8_t { Mesa22, Mesa25 };

// From llvmpipe's GL_VERSION.
inline Habits habits_of_version(std::string_view version) {
  constexpr std::string_view kMesa = "Mesa ";
  const size_t name = version.find(kMesa);
  int year = 0;
  if (name != std::string_view::npos)
    std::from_chars(version.data() + name + kMesa.size(), version.data() + version.size(), year);
  return year >= 25 ? Habits::Mesa25 : Habits::Mesa22;
}

}  // namespace glfathom::raster
