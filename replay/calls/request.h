// A call on its way to a handler, and the ways to refuse it.
#pragma once

#include <array>
#include <cstdint>
#include <string>
#include <string_view>

#include "format/call.h"
#include "replay/state/parameters.h"

namespace glfathom::replay {

struct CompiledState;

// The registry's parameter names, in lower case, by which one handler serves a whole family of
// functions: glTexImage1D to glTextureSubImage3DEXT differ only in which of them they have.
inline constexpr std::string_view kArgumentNames[] = {"access",
                                                      "attachment",
                                                      "attribindex",
                                                      "baseinstance",
                                                      "basevertex",
                                                      "bindingindex",
                                                      "border",
                                                      "buffer",
                                                      "coord",
                                                      "count",
                                                      "data",
                                                      "depth",
                                                      "divisor",
                                                      "drawbuffer",
                                                      "drawcount",
                                                      "end",
                                                      "first",
                                                      "fixedsamplelocations",
                                                      "flags",
                                                      "format",
                                                      "framebuffer",
                                                      "height",
                                                      "imagesize",
                                                      "index",
                                                      "indices",
                                                      "indirect",
                                                      "instancecount",
                                                      "internalformat",
                                                      "layer",
                                                      "length",
                                                      "level",
                                                      "levels",
                                                      "location",
                                                      "maxdrawcount",
                                                      "mode",
                                                      "n",
                                                      "normalized",
                                                      "offset",
                                                      "pname",
                                                      "pointer",
                                                      "primcount",
                                                      "program",
                                                      "relativeoffset",
                                                      "renderbuffer",
                                                      "sampler",
                                                      "samples",
                                                      "size",
                                                      "start",
                                                      "stride",
                                                      "target",
                                                      "textarget",
                                                      "texture",
                                                      "texunit",
                                                      "transpose",
                                                      "type",
                                                      "usage",
                                                      "vaobj",
                                                      "width",
                                                      "x",
                                                      "xoffset",
                                                      "y",
                                                      "yoffset",
                                                      "zoffset",
                                                      "bufsize"};

using ArgumentPositions = std::array<int8_t, std::size(kArgumentNames)>;  // -1 where a function has none

class ArgumentName {
 public:
  consteval ArgumentName(const char* name) {
    while (kArgumentNames[index_] != name) ++index_;
  }
  size_t index() const { return index_; }

 private:
  size_t index_ = 0;
};

struct Request : format::Call {
  const ArgumentPositions* positions = nullptr;
  const CompiledState* compiled = nullptr;  // for a call in a display list that reads arrays or pixels
  int variant = 0;                          // the handler's

  bool has(ArgumentName name) const { return (*positions)[name.index()] >= 0; }
  size_t at(ArgumentName name) const { return (*positions)[name.index()]; }
  size_t last() const { return function->parameter_count() - 1; }
  int64_t get64(ArgumentName name, int64_t otherwise = 0) const {
    return has(name) ? as_int64(at(name)) : otherwise;
  }
  int get_int(ArgumentName name, int otherwise = 0) const { return static_cast<int>(get64(name, otherwise)); }
  uint32_t get(ArgumentName name, uint32_t otherwise = 0) const {
    return static_cast<uint32_t>(get64(name, otherwise));
  }

  // Up to four numbers from the parameter at `first` on, or from the array that it points at.
  // Normalizing maps an integer type's range to [0, 1] or [-1, 1].
  Numbers numbers(size_t first, bool normalize = false, int most = 4, Numbers fill = {}) const;
  uint32_t enum_at(size_t index) const {
    return static_cast<uint32_t>(to_integer(numbers(index, false, 1)[0]));
  }
  uint64_t address(size_t index) const { return pointer(index).address; }
  bool name_has(std::string_view part) const {
    return std::string_view(function->name).find(part) != std::string_view::npos;
  }
};

// Why GL refuses a call. An empty one accepts it.
struct Refusal {
  // Three verdicts that are not errors: the model cannot tell whether the driver raises one. With the last,
  // it cannot tell what the call does either, so what that may bear on becomes inexact.
  static constexpr uint32_t kUnsureButApplied = 1, kUnsureAndIgnored = 2, kUnknown = 3;

  uint32_t error = 0;
  std::string reason;

  explicit operator bool() const { return error != 0; }
  bool is_error() const { return error > kUnknown; }
};

Refusal invalid_enum(std::string reason);
Refusal invalid_value(std::string reason);
Refusal invalid_operation(std::string reason);
inline Refusal unsure() { return {Refusal::kUnsureButApplied}; }
inline Refusal ignored() { return {Refusal::kUnsureAndIgnored}; }
inline Refusal unknown(std::string reason) { return {Refusal::kUnknown, std::move(reason)}; }

// "GL_DEPTH is not a cull face". `what` has its article.
Refusal not_a(uint32_t value, std::string_view what);
// As not_a, unless the value comes from an extension, which a driver may well accept.
Refusal not_a_known(uint32_t value, std::string_view what);
Refusal require_one_of(uint32_t value, std::initializer_list<uint32_t> allowed, std::string_view what);
Refusal require_not_negative(int64_t value, std::string_view what);
Refusal require_below(uint64_t value, int64_t limit, std::string_view what);
Refusal no_such(std::string_view kind, uint32_t name, uint32_t error = GL_INVALID_OPERATION);

bool is_one_of(uint32_t value, std::initializer_list<uint32_t> values);
std::string name_of(uint32_t value);

}  // namespace glfathom::replay

// Leaves a validator with the first refusal.
#define GLFATHOM_CHECK(...)                                \
  do {                                                     \
    if (Refusal refusal_ = (__VA_ARGS__)) return refusal_; \
  } while (false)
