// Fixed-function values as graph nodes, and the built-in uniforms of GLSL that show them.
#pragma once

#include <array>
#include <string_view>

#include "raster/shader/ir/constants.h"
#include "raster/shader/ir/number.h"

namespace glfathom::raster::shader {

// A value is named by reference: state.read(state->fog.color).
class StateValues {
 public:
  explicit StateValues(Graph& graph) : graph_(graph) {}

  const FixedFunctionValues* operator->() const;
  Number read(const float& member) const;
  template <size_t kSize>
  Numbers read(const std::array<float, kSize>& member) const {
    Numbers result;
    for (const float& element : member) result.push_back(read(element));
    return result;
  }

  Numbers matrix(int name, bool inverted = false) const;  // a MatrixName
  Numbers normal_matrix() const;
  Number normal_scale() const;
  Number spot_cosine(const Light& light) const;
  Numbers clip_position(const Numbers& vertex) const;  // ftransform()

  // Every component in order of declaration. Empty for a name that is not known.
  Numbers built_in_uniform(std::string_view name) const;

 private:
  Numbers built_in_matrix(std::string_view name) const;
  Numbers built_in_lighting(std::string_view name) const;
  Numbers light_source(const Light& light) const;

  Graph& graph_;
};

}  // namespace glfathom::raster::shader
