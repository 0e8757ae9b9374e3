#include "replay/state/context.h"

#include "replay/limits.h"

namespace glfathom::replay {

Context::Context(std::shared_ptr<const format::ContextInfo> info)
    : features(std::make_shared<Features>(std::move(info))) {
  constexpr uint32_t kOne = CurrentAttribute::kOne;
  current[kNormalSlot].bits = {0, 0, kOne, kOne};
  current[kColorSlot].bits = {kOne, kOne, kOne, kOne};
  current[kEdgeFlagSlot].bits[0] = kOne;
  current[kColorIndexSlot].bits[0] = kOne;

  for (size_t i = 3; i < raster_attributes.size(); i += 4) raster_attributes[i] = 1;
  if (features->is_es()) parameters.set(GL_FRAMEBUFFER_SRGB, 0, {{1}});

  StipplePattern solid;
  solid.fill(~0U);
  polygon_stipple = std::make_shared<const StipplePattern>(solid);
  const auto largest_point = static_cast<double>(features->limit(GL_ALIASED_POINT_SIZE_RANGE, 255, 1));
  parameters.set(GL_POINT_SIZE_MAX, 0, {{largest_point}});
  if ((features->info().flags & GL_CONTEXT_FLAG_DEBUG_BIT) != 0) parameters.set(GL_DEBUG_OUTPUT, 0, {{1}});
}

const TextureUnit& Context::unit(uint32_t index) const {
  static const TextureUnit kUnused;
  return index < units.size() ? units[index] : kUnused;
}

TextureUnit& Context::edit_unit(uint32_t index) {
  check_limit(index, kMaxTextureUnits, "a texture unit's number");
  if (index >= units.size()) units.resize(index + 1);
  return units[index];
}

Ref<Texture> Context::bound_texture(uint32_t unit_index, int target_index) const {
  const Ref<Texture> bound = unit(unit_index).textures[target_index].ref;
  return bound ? bound : default_textures[target_index];
}

Ref<Buffer> Context::bound_buffer(uint32_t target) const {
  const auto found = buffers.find(target);
  return found == buffers.end() ? Ref<Buffer>{} : found->second.ref;
}

PixelStore Context::pixel_store(bool pack) const {
  const auto read = [&](Parameter packing, Parameter unpacking) {
    return parameters.as_int(pack ? packing : unpacking);
  };
  return {.alignment = read(GL_PACK_ALIGNMENT, GL_UNPACK_ALIGNMENT),
          .row_length = read(GL_PACK_ROW_LENGTH, GL_UNPACK_ROW_LENGTH),
          .image_height = read(GL_PACK_IMAGE_HEIGHT, GL_UNPACK_IMAGE_HEIGHT),
          .skip_pixels = read(GL_PACK_SKIP_PIXELS, GL_UNPACK_SKIP_PIXELS),
          .skip_rows = read(GL_PACK_SKIP_ROWS, GL_UNPACK_SKIP_ROWS),
          .skip_images = read(GL_PACK_SKIP_IMAGES, GL_UNPACK_SKIP_IMAGES),
          .swap_bytes = read(GL_PACK_SWAP_BYTES, GL_UNPACK_SWAP_BYTES) != 0,
          .lsb_first = read(GL_PACK_LSB_FIRST, GL_UNPACK_LSB_FIRST) != 0};
}

}  // namespace glfathom::replay
