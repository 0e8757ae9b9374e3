// A GLSL type together with its layout in one kind of storage.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "raster/shader/syntax/tree.h"

namespace glfathom::raster::shader {

// Offsets count components, words, or bytes for the two block layouts.
enum class Packing : uint8_t { Components, Words, Std140, Std430 };

struct Type {
  enum Kind : uint8_t { Scalar, Vector, Matrix, Array, Struct };

  Kind kind = Scalar;
  ValueType value;          // of the innermost element, unless that is a struct
  std::vector<Type> parts;  // a struct's members, or the one type of the elements
  uint32_t count = 0;       // of elements; 0 for an array that is sized at run time
  uint32_t stride = 0, size = 0, alignment = 1;
  bool row_major = false;
  std::string block_name;  // of a block, or an array of them

  // As a variable or member.
  std::string name;
  uint32_t offset = 0;
  const Qualifiers* qualifiers = nullptr;

  const Type& element() const { return parts[0]; }
  // A value, or one array of them: what GL's queries treat as one variable.
  bool is_basic() const { return kind <= Matrix || (kind == Array && element().kind <= Matrix); }
};

struct Leaf {
  uint32_t offset;
  ScalarType type;
};

// Every component, in the order of a constructor's arguments.
std::vector<Leaf> leaves(const Type& type);

// `outer_size`, if not 0, replaces the size of the outermost array.
Type lay_out(const Variable& variable, Packing packing, uint32_t outer_size = 0);
Type lay_out(const SourceType& type);  // in components

}  // namespace glfathom::raster::shader
