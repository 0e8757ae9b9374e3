// A fault of Mesa 22 that every OpenSceneGraph program meets, so its pictures cannot be matched without it.
// Until a glBegin or a draw in a list, Mesa keeps the values of glMaterial among the current attributes, and
// stores them again whenever it stores those. Unless the colour has changed too, they then replace what
// GL_COLOR_MATERIAL gave.
#pragma once

#include <array>
#include <optional>

#include "raster/shader/fixed_function.h"
#include "replay/state/parameters.h"

namespace glfathom::replay {

struct Context;

class StaleMaterial {
 public:
  void note_material(const Context& context, uint32_t name, int side, const Numbers& value);
  void note_tracking(const Context& context);  // before GL_COLOR_MATERIAL, or what it covers, changes
  void note_begin(const Context& context);     // or a draw in a display list
  // At a draw with no colour array: the materials that Mesa uses, if they are not what GL says.
  std::optional<std::array<raster::Material, 2>> materials(const Context& context);

 private:
  void store_attributes(const Context& context);

  using Parts =
      std::array<std::array<std::optional<raster::Vec4>, 4>, 2>;  // by side and raster::MaterialPart
  static constexpr Parts kNoParts{};

  Parts kept_, in_force_;
  std::array<uint32_t, 4> stored_color_{};
  CallNumber stored_color_by_;
  bool has_new_material_ = false;
};

}  // namespace glfathom::replay
