// Links programs and supplies pipelines with their inputs.
#pragma once

#include <bit>
#include <map>
#include <stdexcept>
#include <string>
#include <vector>

#include "raster/color/format.h"
#include "raster/shader/pipeline.h"
#include "tests/shader/piglit/script.h"

namespace glfathom::raster {

inline constexpr ColorFormat kByteFormat{{PackedFormat::Unorm, {8, 8, 8, 8}}};
inline constexpr ColorFormat kFloatFormat{{PackedFormat::Float, {32, 32, 32, 32}}};

inline std::shared_ptr<const Program> link(const std::vector<ShaderSource>& sources,
                                           const LinkOptions& options = {}) {
  const LinkResult result = link_program(sources, options);
  if (!result.program) throw std::runtime_error(result.failure);
  return result.program;
}

inline StagePrograms stages(const std::vector<ShaderSource>& sources, const LinkOptions& options = {}) {
  return StagePrograms::all(link(sources, options));
}

inline VertexAttribute array_of(const std::vector<Vec4>& vectors) {
  std::vector<uint32_t> words;
  for (const Vec4& vector : vectors) {
    for (const float component : vector) words.push_back(std::bit_cast<uint32_t>(component));
  }
  return {.data = piglit::share(words), .stride = sizeof(Vec4)};
}

// What a draw would read from GL's state.
struct Bindings {
  std::map<AttributeKind, VertexAttribute> attributes;
  std::vector<uint32_t> storage;
  FixedFunctionValues values;
  std::vector<std::shared_ptr<const Texture>> textures;  // by unit
  SharedBytes block;

  ShaderInputs inputs(const Pipeline& pipeline) const {
    ShaderInputs result;
    pipeline.gather_constants(StageUniforms::all(storage), values, result.constants);
    for (const AttributeNeed& need : pipeline.needs().attributes)
      result.attributes.push_back(attributes.at(need.kind));
    for (const TextureNeed& need : pipeline.needs().textures) {
      result.textures.push_back(textures.at(need.fixed_function ? need.index : storage.at(need.index)));
    }
    result.blocks.assign(pipeline.needs().blocks.size(), block);
    return result;
  }
};

}  // namespace glfathom::raster
