// A SIMD path for the lookup that alpha tests nearly always make: a 2D texture of floats.
#pragma once

#include "raster/texture/lookup.h"

namespace glfathom::raster {

inline constexpr float kMaxLodBias = 16;

// The texture must be complete. False, with nothing done, for a lookup that needs the general path.
bool look_up_planar(const Texture& texture, Lookup lookup, int channel, const LookupRows& rows,
                    std::span<uint32_t> results);

}  // namespace glfathom::raster
