// Texture sampling and queries.
#pragma once

#include <array>
#include <cstdint>
#include <vector>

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
enum class ShadowResult : uint8_t { None, Vector, Scalar };

struct Lookup {
  LookupKind kind = LookupKind::Lod;
  TextureTarget target = TextureTarget::Texture2D;
  ShadowResult comparison = ShadowResult::None;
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

inline constexpr float kMaxLodBias = 16;

// Where each channel goes, or null for one that is not wanted. A gather's four texels count as its channels.
// They may be among the rows of the arguments.
using LookupResults = std::array<uint32_t*, 4>;

struct LookupBatch {
  LookupRows rows{};
  size_t count = 0;
  bool is_in_quads = false;      // its lanes are fragments
  uint8_t* undefined = nullptr;  // when given, set for each lane that reads an undefined texel
};

void look_up(const Texture* texture, Lookup lookup, const LookupBatch& batch, const LookupResults& results);

// A texel that a lookup read. `level` counts from the texture's base level.
struct WeightedTexel {
  int level = 0, x = 0, y = 0, z = 0;
  float weight = 1;
  bool is_border = false;
};

// For one lane, the heaviest first. Of an anisotropic lookup, those at the centre of its ellipse.
std::vector<WeightedTexel> texels_read(const Texture& texture, Lookup lookup,
                                       const std::array<uint32_t, kLookupArgumentCount>& arguments);

}  // namespace glfathom::raster
