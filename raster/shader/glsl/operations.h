// GLSL's operators, constructors and built-in functions. One table says how each is typed and computed.
#pragma once

#include <span>
#include <variant>
#include <vector>

#include "raster/shader/ir/number.h"
#include "raster/shader/syntax/tree.h"

namespace glfathom::raster::shader {

struct Call {
  std::vector<Numbers> arguments;  // but for `out` ones
  ValueType first_argument, result;
};

struct BuiltIn {
  enum Role : uint8_t {
    Arithmetic,
    Comparison,
    Move,     // it loses no precision
    Special,  // Lowering has code for it, or knows that it has none
    Atomic,   // these three take memory, and Lowering has code for them too
    Counter,
    Image,
  };
  // The first three work on each component, and a scalar stands for all. The last puts what its `out`
  // parameters get after its result.
  using Code = std::variant<std::monostate, Number (*)(Number), Number (*)(Number, Number),
                            Number (*)(Number, Number, Number), Numbers (*)(const Call&)>;

  std::string_view name;
  // The result, a colon, then the parameters. Each is a letter, and a digit if its size is fixed:
  //   F D i u L U b   float, double, int, uint, int64_t, uint64_t, bool
  //   g, f            the arguments' common type; likewise, but at least float
  //   m               a bool, or else as f
  //   o, v            an `out` parameter; void
  std::string_view signature;
  Code code;
  Role role = Arithmetic;
};

// Null when there is none. The number of arguments is not checked for an image function.
const BuiltIn* find_built_in(std::string_view name, size_t arguments);

// For a constructor, or an operation that has code.
Numbers apply_operation(const Expression& expression, std::vector<Numbers> arguments);

// The parts of the table.
std::span<const BuiltIn> arithmetic_built_ins();
std::span<const BuiltIn> vector_built_ins();
std::span<const BuiltIn> bit_built_ins();
std::span<const BuiltIn> special_built_ins();

Number derivative(Number x, uint32_t flags);

}  // namespace glfathom::raster::shader
