#include "replay/draw/bound_memory.h"

#include <algorithm>

#include "replay/color/buffers.h"
#include "replay/draw/sampling.h"
#include "replay/limits.h"
#include "replay/pixels/packed.h"
#include "replay/state/texture_views.h"

namespace glfathom::replay {
namespace {

bool has_layers(uint32_t target) {
  return target == GL_TEXTURE_3D || target == GL_TEXTURE_CUBE_MAP || target == GL_TEXTURE_CUBE_MAP_ARRAY ||
         target == GL_TEXTURE_1D_ARRAY || target == GL_TEXTURE_2D_ARRAY ||
         target == GL_TEXTURE_2D_MULTISAMPLE_ARRAY;
}

// GL 4.6, section 8.26.
bool offers_level(const Texture& texture, int level) {
  const auto [first, last] = level_range(texture);
  TextureParameters sampler = texture.parameters;
  sampler.set(GL_TEXTURE_MIN_FILTER, {{level == first ? 1.0 * GL_NEAREST : GL_NEAREST_MIPMAP_NEAREST}});
  sampler.set(GL_TEXTURE_MAG_FILTER, {{GL_NEAREST}});
  return level >= first && level <= last && is_complete(texture, sampler);
}

}  // namespace

BoundMemory block_memory(const Gl& gl, const Program& program, uint32_t block) {
  const raster::Block& declared = program.executable->code->blocks[block];
  const uint32_t target = declared.is_counters  ? GL_ATOMIC_COUNTER_BUFFER
                          : declared.is_storage ? GL_SHADER_STORAGE_BUFFER
                                                : GL_UNIFORM_BUFFER;
  const auto found = gl.context().indexed_buffers.find({target, program.block_bindings[block]});
  if (found == gl.context().indexed_buffers.end()) return {};
  const BufferRange& range = found->second;
  return {{range.buffer.ref},
          range.offset,
          declared.is_storage ? range.size : std::min<uint64_t>(range.size, declared.size)};
}

BoundMemory image_memory(const Gl& gl, uint32_t unit_index, raster::StorageImage& image, Doubt& doubt) {
  const auto found = gl.context().image_units.find(unit_index);
  if (found == gl.context().image_units.end()) return {};
  const ImageUnit& unit = found->second;
  const Texture& texture = gl[unit.texture];
  add_doubt(doubt, texture.doubt);
  const InternalFormat* seen_as = find_internal_format(unit.format);
  const Level& level = texture.level(texture.target == GL_TEXTURE_BUFFER ? 0 : unit.level);
  if (seen_as == nullptr || level.format == nullptr) return {};
  const auto format = packed_format(*seen_as), stored = packed_format(*level.format);
  if (!format || !stored || format->size() != stored->size()) return {};

  if (const Ref<Buffer> buffer = texture.buffer.buffer.ref; texture.target == GL_TEXTURE_BUFFER) {
    const uint64_t whole = buffer ? gl[buffer].size() : 0, offset = std::min(texture.buffer.offset, whole);
    const uint64_t size = std::min(texture.buffer.size, whole - offset);
    image = {.format = *format, .size = {static_cast<uint32_t>(size / format->size()), 1, 1}};
    return {{buffer}, offset, size};
  }
  if (!offers_level(texture, unit.level)) return {};
  std::array<uint32_t, 3> size{static_cast<uint32_t>(level.width), static_cast<uint32_t>(level.height),
                               static_cast<uint32_t>(level.depth)};
  const auto samples = static_cast<uint32_t>(std::max(level.samples, 1));
  if (uint64_t{size[0]} * size[1] > kMaxDecodedTexels / size[2] / samples) {
    add_doubt(doubt, gl.doubt("it uses an image with more texels than glfathom's limit"));
    return {};
  }
  uint32_t layer = 0;
  if (!unit.is_layered && has_layers(texture.target)) {
    layer = unit.layer;
    if (layer >= std::exchange(size[texture.target == GL_TEXTURE_1D_ARRAY ? 1 : 2], 1)) return {};
  }
  image = {.format = *format, .size = size, .samples = samples};
  const uint64_t bytes = uint64_t{size[0]} * size[1] * size[2] * samples * format->size();
  return {{.texture = unit.texture, .level = unit.level}, layer * bytes, bytes};
}

const BufferContents& contents_of(Gl& gl, const MemoryOwner& owner, Doubt& doubt) {
  if (owner.buffer) {
    add_doubt(doubt, gl[owner.buffer].doubt);
    return gl[owner.buffer].contents;
  }
  real_color(gl, {.texture = owner.texture, .level = owner.level});
  Level& level = gl.edit(owner.texture).levels[owner.level];
  add_doubt(doubt, level.color->doubt());
  level.packed = packed_color(level);
  level.packed_from = level.color;
  return level.packed;
}

void replace_contents(Gl& gl, const MemoryOwner& owner, const BufferContents& contents, const Doubt& doubt) {
  if (owner.buffer) {
    Buffer& buffer = gl.edit(owner.buffer);
    buffer.contents = contents;
    buffer.computed_by = std::min(buffer.computed_by, gl.call());
    return add_doubt(buffer.doubt, doubt);
  }
  Level& level = gl.edit(owner.texture).levels[owner.level];
  set_packed_color(level, contents, doubt);
  level.set_by = gl.call();
  level.is_rendered = true;
  share_with_views(gl.machine(), owner.texture, owner.level, gl.call());
}

}  // namespace glfathom::replay
