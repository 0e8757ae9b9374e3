#include "replay/state/texture_views.h"

#include <algorithm>

#include "replay/limits.h"
#include "replay/pixels/packed.h"

namespace glfathom::replay {
namespace {

int sample_count(const Level& level) { return std::max(level.samples, 1); }

Box box_of_layers(uint32_t target, const Level& level, int first, int count) {
  if (target == GL_TEXTURE_3D) return {0, 0, 0, level.width, level.height, level.depth};
  if (target == GL_TEXTURE_1D || target == GL_TEXTURE_1D_ARRAY) return {0, first, 0, level.width, count};
  return {0, 0, first * sample_count(level), level.width, level.height, count * sample_count(level)};
}

void pass_on(const Texture& source, const Level& from, uint32_t target, Level& to, CallNumber call) {
  const int first = std::max(from.first_layer, to.first_layer);
  const int count = std::min(from.first_layer + layer_count(source.target, from),
                             to.first_layer + layer_count(target, to)) -
                    first;
  if (count <= 0 || !to.color) return;
  const Box part = box_of_layers(target, to, first - to.first_layer, count);
  to.set_by = call;
  to.is_rendered = from.is_rendered;
  if (!can_reinterpret(*from.format, *to.format)) {
    to.color = Texels::patched(
        to.color, part, {},
        make_doubt("it samples a texture view whose bits glfathom cannot convert from another format", call));
    return;
  }
  to.color = Texels::derived(
      to.color, part, {from.color},
      [color = from.color, box = box_of_layers(source.target, from, first - from.first_layer, count),
       from = from.format, to = to.format] { return reinterpreted(crop(color->image(), box), *from, *to); });
}

}  // namespace

int layer_count(uint32_t target, const Level& level) {
  return target == GL_TEXTURE_3D ? 1 : target == GL_TEXTURE_1D_ARRAY ? level.height : level.depth;
}

void share_with_views(Machine& machine, Ref<Texture> texture, int level, CallNumber call) {
  const Texture& source = machine[texture];
  if (source.storage == 0 || !source.level(level).color) return;
  std::vector<uint32_t> sharers;
  machine.table<Texture>().for_each([&](uint32_t id, const Texture& other) {
    if (other.storage == source.storage && id != texture.id) sharers.push_back(id);
  });
  for (const uint32_t id : sharers) {
    Texture& view = machine.table<Texture>().edit({id});
    const int number = level + source.first_level - view.first_level;
    if (!view.level(number).is_empty())
      pass_on(source, source.level(level), view.target, view.levels[number], call);
  }
}

BufferContents packed_color(const Level& level) {
  if (level.packed_from.lock() == level.color) return level.packed;
  const uint64_t size = uint64_t{1} * level.width * level.height * level.depth * sample_count(level) *
                        packed_format(*level.format).value().size();
  const auto pack = [size, color = level.color, format = level.format, samples = sample_count(level)] {
    BufferContents bytes(size);
    pack_image(*color->image(), *format, samples, bytes.writable(0, size));
    return JobResult{{bytes.bytes()}};
  };
  return {Job::make(level.color->needs(), pack), 0, size};
}

void set_packed_color(Level& level, const BufferContents& bytes, const Doubt& doubt) {
  const Box whole{0, 0, 0, level.width, level.height, level.depth * sample_count(level)};
  Dependencies needs;
  bytes.add_needs(needs);
  const auto unpack = [bytes, whole, format = level.format, samples = sample_count(level)] {
    raster::TextureImage image =
        make_image(color_format(*format).storage(), whole.width, whole.height, whole.depth);
    unpack_image(bytes.bytes().span, *format, samples, image);
    return share(std::move(image));
  };
  level.color = Texels::patched(level.color, whole, unpack, doubt, needs);
  level.packed = bytes;
  level.packed_from = level.color;
}

}  // namespace glfathom::replay
