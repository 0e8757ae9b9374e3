// The values of a stage's inputs: attributes, varyings and built-in variables.
#pragma once

#include <optional>

#include "raster/shader/glsl/ports.h"

namespace glfathom::raster::shader {

// Empty for any other variable.
Numbers read_built_in_input(StageCode& code, Stage stage, const Type& type,
                            const std::array<uint32_t, 3>& group_size);

// `index` is its place among the program's attributes.
Numbers read_attribute(StageCode& code, const Type& type, uint16_t index);

// Of the fragment stage. With an `offset` from the pixel's centre, the variable's own qualifiers do not
// choose the place.
using PixelOffset = std::array<Number, 2>;
Numbers read_varying(StageCode& code, const Type& type, const std::optional<PixelOffset>& offset = {});
Numbers read_destination(StageCode& code, const Type& type);  // what the framebuffer holds for an output
PixelOffset centroid_offset(StageCode& code);
PixelOffset sample_offset(StageCode& code, Number sample);

}  // namespace glfathom::raster::shader
