#include "raster/texture/astc.h"

#include <astcenc.h>

#include <algorithm>
#include <cstring>
#include <memory>
#include <stdexcept>
#include <string>

namespace glfathom::raster {
namespace {

void require_success(astcenc_error error) {
  if (error != ASTCENC_SUCCESS)
    throw std::runtime_error(std::string("cannot decode ASTC: ") + astcenc_get_error_string(error));
}

}  // namespace

void decode_astc(int block_width, int block_height, bool is_srgb, std::span<const std::byte> data,
                 TextureImage& image) {
  constexpr size_t kBlockBytes = 16;
  if (image.size() == 0 || image.storage != TexelStorage::Bytes) return;
  astcenc_config config;
  require_success(astcenc_config_init(is_srgb ? ASTCENC_PRF_LDR_SRGB : ASTCENC_PRF_LDR, block_width,
                                      block_height, 1, ASTCENC_PRE_FASTEST, ASTCENC_FLG_DECOMPRESS_ONLY,
                                      &config));
  astcenc_context* made = nullptr;
  require_success(astcenc_context_alloc(&config, 1, &made));
  const std::unique_ptr<astcenc_context, void (*)(astcenc_context*)> context(made, astcenc_context_free);

  const auto blocks = [](size_t size, size_t side) { return (size + side - 1) / side; };
  std::vector<uint8_t> whole(blocks(image.width, block_width) * blocks(image.height, block_height) *
                             image.depth * kBlockBytes);
  if (!data.empty()) std::memcpy(whole.data(), data.data(), std::min(whole.size(), data.size()));
  std::vector<void*> slices(image.depth);
  for (int z = 0; z < image.depth; ++z) slices[z] = image.at(image.index(0, 0, z));
  astcenc_image out{static_cast<unsigned>(image.width), static_cast<unsigned>(image.height),
                    static_cast<unsigned>(image.depth), ASTCENC_TYPE_U8, slices.data()};
  const astcenc_swizzle unchanged{ASTCENC_SWZ_R, ASTCENC_SWZ_G, ASTCENC_SWZ_B, ASTCENC_SWZ_A};
  require_success(astcenc_decompress_image(context.get(), whole.data(), whole.size(), &out, &unchanged, 0));
}

}  // namespace glfathom::raster
