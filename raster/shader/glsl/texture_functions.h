// GLSL's many texture functions, whose names spell out their arguments.
#pragma once

#include <optional>

#include "raster/shader/glsl/operations.h"
#include "raster/shader/ir/stage_code.h"

namespace glfathom::raster::shader {

struct TextureForm {
  LookupKind kind = LookupKind::Lod;
  bool projects = false, has_lod = false, has_offset = false, has_four_offsets = false;
  bool gives_shadow_vector = false;  // as shadow2D and its kin do
};

// Empty for any other name. The names of old versions and of extensions also spell the sampler's kind.
std::optional<TextureForm> texture_form(std::string_view name);

ValueType texture_result(const TextureForm& form, const ValueType& sampler);
// What an argument other than the sampler is converted to.
ScalarType texture_argument_type(const TextureForm& form, const ValueType& sampler,
                                 std::span<const Expression* const> arguments, size_t index);
uint8_t size_count(TextureTarget target);  // of the components that textureSize and imageSize give

struct TextureResult {
  Numbers texel;
  Value lookup = kZero;  // the node of its first channel
};
TextureResult apply_texture_function(const Expression& expression, std::vector<Numbers> arguments,
                                     Stage stage, Value mask);

}  // namespace glfathom::raster::shader
