// The storage of texture levels: its limits, its allocation, and mipmap generation.
#include <fmt/core.h>

#include <algorithm>
#include <bit>

#include "raster/color/transfer.h"
#include "replay/calls/textures.h"
#include "replay/draw/sampling.h"
#include "replay/limits.h"
#include "replay/state/texture_views.h"

namespace glfathom::replay {
namespace {

// Averages the 2x2 samples that each smaller sample covers.
void shrink_depth(Gl& gl, uint32_t target, const Level& from, const Level& to) {
  const raster::DepthBuffer source = gl.surfaces().depth(from.depth_plane, gl.renderer());
  raster::DepthBuffer& destination = gl.surfaces().edit_depth(to.depth_plane, gl.renderer());
  const raster::Extent &large = source.extent(), &small = destination.extent();
  for (int layer = to.first_layer;
       layer < std::min({small.layers, large.layers, to.first_layer + layer_count(target, to)}); ++layer) {
    for (int y = 0; y < small.height; ++y) {
      for (int x = 0; x < small.width; ++x) {
        double sum = 0;
        for (int corner = 0; corner < 4; ++corner) {
          const raster::SamplePosition at{std::min(2 * x + corner % 2, large.width - 1),
                                          std::min(2 * y + corner / 2, large.height - 1), layer};
          sum += raster::decode_depth(source.format(), source.get(at));
        }
        destination.set({x, y, layer}, raster::encode_depth(source.format(), sum / 4));
      }
    }
  }
  gl.surfaces().add_doubt(
      to.depth_plane, gl.doubt("it uses a generated mipmap of depth, whose filter GL leaves to the driver"));
}

}  // namespace

int level_count_limit(const Features& features, uint32_t target) {
  if (target == GL_TEXTURE_RECTANGLE || target == GL_TEXTURE_BUFFER || is_multisample(target)) return 1;
  const bool is_cube = target == GL_TEXTURE_CUBE_MAP || target == GL_TEXTURE_CUBE_MAP_ARRAY;
  const uint32_t name = target == GL_TEXTURE_3D ? GL_MAX_3D_TEXTURE_SIZE
                        : is_cube               ? GL_MAX_CUBE_MAP_TEXTURE_SIZE
                                                : GL_MAX_TEXTURE_SIZE;
  return std::clamp<int>(std::bit_width(static_cast<uint64_t>(features.limit(name, kLargestDriversSide))), 1,
                         kMaxLevels);
}

Refusal require_level(const Gl& gl, uint32_t target, int level) {
  return require_below(level, level_count_limit(gl.features(), target), "the level");
}

Box region_of(const Request& request, const TextureSubject& subject) {
  return {request.get_int("xoffset"),
          request.get_int("yoffset"),
          request.get_int("zoffset", cube_face(subject.target)),
          request.get_int("width"),
          request.get_int("height", 1),
          request.get_int("depth", 1)};
}

Refusal require_region_inside(const Level& level, uint32_t target, const Box& region) {
  if (region.width < 0 || region.height < 0 || region.depth < 0)
    return invalid_value("the size must not be negative");
  const bool is_line = target == GL_TEXTURE_1D || target == GL_TEXTURE_1D_ARRAY;
  const auto fits = [](int64_t start, int64_t size, int64_t whole, int border) {
    return start >= -border && start + size <= whole + border;
  };
  if (!fits(region.x, region.width, level.width, level.border) ||
      !fits(region.y, region.height, level.height, is_line ? 0 : level.border) ||
      !fits(region.z, region.depth, level.depth, target == GL_TEXTURE_3D ? level.border : 0)) {
    return invalid_value(fmt::format("the region does not lie inside the level, which is {}x{}x{}",
                                     level.width, level.height, level.depth));
  }
  if (level.format == nullptr || !level.format->is_compressed()) return {};
  const auto aligned = [](int start, int size, int whole, int block) {
    return start % block == 0 && (size % block == 0 || start + size == whole);
  };
  const InternalFormat::Block& block = level.format->block;
  if (aligned(region.x, region.width, level.width, block.width) &&
      aligned(region.y, region.height, level.height, block.height))
    return {};
  return invalid_operation("the region must be whole blocks of the compressed format");
}

raster::SamplePosition plane_position(uint32_t target, int x, int y, int z) {
  return target == GL_TEXTURE_1D_ARRAY ? raster::SamplePosition{x, 0, y} : raster::SamplePosition{x, y, z};
}

bool suits_renderbuffer(const InternalFormat& format, const Features& features) {
  if (!format.sized &&
      (features.is_es() || format.name <= 4 || name_of(format.name).starts_with("GL_COMPRESSED")))
    return false;
  return !format.is_color() || format.is_color_renderable(features.is_legacy());
}

Level allocate_level(Gl& gl, uint32_t target, Level shape) {
  ++gl.machine().deletions;  // whatever it replaces
  shape.set_by = gl.call();
  shape.color = nullptr;
  shape.is_rendered = false;
  shape.depth_plane = shape.stencil_plane = PlaneId::None;
  if (shape.is_empty()) return shape;
  const InternalFormat& format = *shape.format;
  const raster::Extent extent = plane_extent(target, shape);
  if (!format.is_color())
    check_limit(extent.layers, kMaxLayers, "the number of layers in a depth or stencil image");
  if (format.has_depth())
    shape.depth_plane = gl.surfaces().add_depth(format.depth_format(), extent, gl.call());
  if (format.has_stencil()) shape.stencil_plane = gl.surfaces().add_stencil(extent, gl.call());
  gl.surfaces().set_lasting_doubt(shape.depth_plane, shape.doubt);
  if (is_unusable(shape.doubt)) gl.surfaces().set_lasting_doubt(shape.stencil_plane, shape.doubt);
  if (format.is_color())
    shape.color =
        Texels::blank(format, shape.width, shape.height,
                      static_cast<int>(std::min<int64_t>(int64_t{shape.depth} * extent.samples, INT32_MAX)));
  return shape;
}

void generate_mipmaps(Gl& gl, Ref<Texture> ref) {
  Texture& texture = gl.edit(ref);
  const auto [first, last] = level_range(texture);
  if (texture.level(first).is_empty()) return;
  texture.levels.resize(std::max<size_t>(texture.levels.size(), last + 1));
  const auto target = static_cast<raster::TextureTarget>(target_index(texture.target));
  for (int number = first + 1; number <= last; ++number) {
    const Level& above = texture.levels[number - 1];
    Level shape = above;
    const auto [width, height, depth] = halved(texture.target, {above.width, above.height, above.depth});
    std::tie(shape.width, shape.height, shape.depth) = std::tuple(width, height, depth);
    Level& level = texture.levels[number];
    if (texture.storage == 0) level = allocate_level(gl, texture.target, shape);
    const auto report = [&](const ImageName& to, const ImageName& from) {
      gl.report({Transfer::Kind::Mipmap,
                 to,
                 {0, 0, 0, level.width, level.height, level.depth},
                 from,
                 {},
                 {1.0 * above.width / level.width, 1.0 * above.height / level.height,
                  1.0 * above.depth / level.depth}});
    };
    if (level.depth_plane != PlaneId::None) {
      shrink_depth(gl, texture.target, above, level);
      report({.plane = level.depth_plane}, {.plane = above.depth_plane});
    }
    if (!level.color) continue;
    const bool is_compressed = level.format->is_compressed() || level.is_driver_compressed;
    const bool converts_srgb = level.color->format().is_srgb &&
                               texture.parameters.as_enum(GL_TEXTURE_SRGB_DECODE_EXT) != GL_SKIP_DECODE_EXT;
    level.color = Texels::derived(
        level.color, {0, 0, 0, width, height, depth}, {above.color},
        [target, converts_srgb, larger = above.color] {
          return share(raster::next_mipmap_level(target, larger->image(), larger->format(), converts_srgb));
        },
        is_compressed ? gl.doubt("it samples a texture that the driver compressed") : nullptr);
    share_with_views(gl.machine(), ref, number, gl.call());
    report({{.texture = ref, .level = number}}, {{.texture = ref, .level = number - 1}});
  }
}

void note_level_changed(Gl& gl, Ref<Texture> texture, int level) {
  if (gl[texture].parameters.number(GL_GENERATE_MIPMAP) != 0 && level == level_range(gl[texture]).first)
    generate_mipmaps(gl, texture);
}

}  // namespace glfathom::replay
