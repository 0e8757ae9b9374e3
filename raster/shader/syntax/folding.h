// Works out constant expressions, with the same arithmetic that running a shader has.
#pragma once

#include "raster/shader/ir/number.h"
#include "raster/shader/syntax/tree.h"

namespace glfathom::raster::shader {

class Folding {
 public:
  // The bits of each component. Empty for an expression that is not constant.
  std::vector<uint64_t> bits_of(const Expression& expression);

 private:
  Numbers fold(const Expression& expression, int depth);

  Graph graph_;
  size_t work_ = 0;
};

// The components of a constant, or of a uniform's initializer.
Numbers constant_values(Graph& graph, const Variable& variable);

}  // namespace glfathom::raster::shader
