// Textures as they stand, in a session that renders colour.
#pragma once

#include "replay/queries/images.h"

namespace glfathom::replay {

struct LevelSummary {
  int level = 0, width = 0, height = 0, layers = 1;  // layers count slices and cube faces too
  std::optional<CallNumber> written_by;
};

struct TextureSummary {
  Ref<Texture> texture;
  std::string label, target, format;
  int samples = 1;
  std::vector<LevelSummary> levels;
  std::vector<uint32_t> units;  // that it is bound to
  std::string why_incomplete;   // empty when it is complete
  std::optional<CallNumber> written_by;
};

// Those of the context's share group, and its default textures that have images.
std::vector<TextureSummary> list_textures(const Gl& gl);

// These two throw PositionError.
TextureSummary find_texture(const Gl& gl, uint32_t name);
// Depth and stencil come as red. With no sample chosen, colour is resolved, and they give their first.
ColorView view_texture(Gl& gl, const TextureSummary& texture, int level, int layer,
                       std::optional<int> sample = {});

// With the sampler object of the unit, if it has one. Empty when it is complete.
std::string why_incomplete(const Gl& gl, Ref<Texture> texture, std::optional<uint32_t> unit);

}  // namespace glfathom::replay
