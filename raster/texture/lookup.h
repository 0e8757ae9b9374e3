// Texture sampling and queries, one result channel at a time: depth seldom needs more.
#pragma once

#include <array>
#include <cstdint>
#include <span>

#include "raster/texture/target.h"

namespace glfathom::raster {

enum class LookupKind : uint8_t {
  Lod,       // at the level of detail in kLod
  Gradient,  // at the one that the gradients give, plus kLod
  Fetch,     // integer coordinates; kLod is an integer level, or a sample
  Gather,    // `channel` is the component * 4 + which of the four texels
  Size,      // of the integer level in kLod
  LevelCount,
  SampleCount,
  QueryLod,
};

// A shadow lookup of GLSL 1.10 gives a vector, shaped by the depth texture mode.
enum class Comparison : uint8_t { None, Vector, Scalar };

struct Lookup {
  LookupKind kind = LookupKind::Lod;
  TextureTarget target = TextureTarget::Texture2D;
  Comparison comparison = Comparison::None;
  uint8_t channel = 0;
};

enum LookupArgument : uint8_t {
  kCoordinate = 0,  // four, the layer included
  kReference = 4,
  kLod = 5,
  kGradientX = 6,  // three
  kGradientY = 9,  // three
  kOffset = 12,    // three integers
  kWanted = 15,    // zero for a lane whose result does not matter
  kLookupArgumentCount = 16,
};

// The bits of each argument, a column for each lane. This many more columns must be readable.
inline constexpr size_t kLookupPadding = 16;
using LookupRows = std::array<const uint32_t*, kLookupArgumentCount>;

// `results` may be one of the rows.
void look_up(const Texture* texture, Lookup lookup, const LookupRows& rows, std::span<uint32_t> results);

}  // namespace glfathom::raster
