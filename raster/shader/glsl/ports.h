// The names and locations by which a stage's `in` and `out` variables meet those of the next.
#pragma once

#include <string>
#include <vector>

#include "raster/shader/glsl/type.h"
#include "raster/shader/ir/stage_code.h"

namespace glfathom::raster::shader {

struct Component {
  Port port;  // of its low word
  ScalarType type = ScalarType::Float;
  std::optional<Interpolation> interpolation;
  bool centroid = false, sample = false;
  uint32_t column = 0, word_in_column = 0;
  const Type* variable = nullptr;  // the value or array of values that it is part of
};

// `part` is the variable, or its element when that is one vertex's.
std::vector<Component> components_of(const Type& variable, const Type& part);

Port high_word(Port port);
std::string plain_name(std::string name);  // extensions' names for built-ins end in the vendor's letters

// Names the words of an output variable's components.
void append_output(std::vector<NamedValue>& values, const Type& type, const Numbers& components);

}  // namespace glfathom::raster::shader
