#include "replay/choices/compressed_images.h"

#include "raster/texture/astc.h"
#include "replay/color/copies.h"

namespace glfathom::replay {

Texels::Producer decoder_of(const InternalFormat& format, raster::TexelStorage storage,
                            std::function<format::Bytes()> load, const Box& size) {
  const bool is_astc =
      format.block.extension != nullptr && std::string_view(format.block.extension).ends_with("astc_ldr");
  if (!format.block.decoder && !is_astc) return nullptr;
  return [&format, storage, load = std::move(load), size] {
    raster::TextureImage image = make_image(storage, size.width, size.height, size.depth);
    format.block.decoder
        ? raster::decode_compressed(*format.block.decoder, load().span, image)
        : raster::decode_astc(format.block.width, format.block.height, format.srgb, load().span, image);
    return share(std::move(image));
  };
}

void take_compressed_images(Gl& gl, const Request& request, Ref<Texture> texture) {
  for (const format::Event& event : request.events) {
    const auto* found = std::get_if<std::shared_ptr<const format::CompressedImage>>(&event);
    if (found == nullptr) continue;
    const std::shared_ptr<const format::CompressedImage>& image = *found;
    const int number = static_cast<int>(image->level);
    const Level& level = gl[texture].level(number);
    const InternalFormat* format = find_internal_format(image->format);
    if (!level.color || format == nullptr || !format->is_compressed()) continue;
    const bool is_face = gl[texture].target == GL_TEXTURE_CUBE_MAP;
    const Box box{0,
                  0,
                  is_face ? static_cast<int>(image->face) : 0,
                  level.width,
                  level.height,
                  is_face ? 1 : level.depth};
    const Texels::Producer decode = decoder_of(
        *format, color_format(*format).storage(),
        [image] {
          return format::Bytes{image->blocks, image};
        },
        box);
    if (!decode || image->blocks.size() < format->compressed_size(box.width, box.height, box.depth)) continue;
    const auto produce = [decode, from = color_format(*format), to = level.color->format()] {
      return converted(decode(), from, to);
    };
    // A generated level is in doubt as a whole, and its first face starts it afresh.
    const bool starts_afresh = is_face && image->face == 0 && !request.has("level");
    const Texels::Shared before =
        starts_afresh ? Texels::blank(*level.format, level.width, level.height, level.depth) : level.color;
    gl.machine().set_color({.texture = texture, .level = number},
                           Texels::patched(before, box, produce, nullptr), gl.call(), level.is_rendered);
  }
}

}  // namespace glfathom::replay
