// Handlers for functions that do nothing but store their arguments.
#pragma once

#include <algorithm>

#include "replay/calls/handlers.h"

namespace glfathom::replay {

template <uint32_t Name>
void store(Gl& gl, const Request& request) {
  constexpr auto kParameter = Parameter(Name);
  Numbers numbers = request.numbers(0, false, kParameter.spec().count);
  if constexpr (kParameter.spec().kind == Kind::Boolean) {
    for (double& number : numbers) number = number != 0 ? 1 : 0;
  }
  gl.set(kParameter, numbers);
}

// The first argument names the parameter.
void store_named_parameter(Gl& gl, const Request& request);

template <uint32_t... Allowed>
Refusal validate_enum(const Gl&, const Request& request) {
  return require_one_of(request.as_uint(0), {Allowed...}, "accepted here");
}

inline Numbers saturated(Numbers numbers) {
  for (double& number : numbers) number = number > 0 ? std::min(number, 1.0) : 0;
  return numbers;
}

// For glLight, glFog and their kin, whose last parameter is one value or an array of them.
inline Numbers parameter_numbers(const Request& request, const ParameterSpec& spec) {
  Numbers numbers =
      request.numbers(request.last(), spec.kind == Kind::Normalized && spec.count > 1, spec.count);
  if (spec.kind == Kind::Boolean) numbers[0] = numbers[0] != 0 ? 1 : 0;
  if (spec.kind == Kind::Enum || spec.kind == Kind::Integer)
    numbers[0] = static_cast<double>(to_integer(numbers[0]));
  return numbers;
}

inline Refusal require_compare_func(uint32_t func) {
  return require_one_of(
      func, {GL_NEVER, GL_LESS, GL_EQUAL, GL_LEQUAL, GL_GREATER, GL_NOTEQUAL, GL_GEQUAL, GL_ALWAYS},
      "a comparison function");
}

inline Refusal require_face(uint32_t face) {
  return require_one_of(face, {GL_FRONT, GL_BACK, GL_FRONT_AND_BACK}, "a face");
}

// Stores the current colour in the materials that follow it.
void track_color_material(Gl& gl);

}  // namespace glfathom::replay
