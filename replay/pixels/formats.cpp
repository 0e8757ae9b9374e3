#include "replay/pixels/formats.h"

#include <map>
#include <mutex>
#include <tuple>
#include <unordered_map>

#include "format/registry/gl_constants.h"

namespace glfathom::replay {
namespace {

using enum Numeric;
using Decoder = raster::CompressedFormat;
using Formats = std::unordered_map<uint32_t, InternalFormat>;

std::array<uint8_t, 4> channel_bits(uint32_t base, uint8_t bits) {
  switch (base) {
    case GL_ALPHA: return {0, 0, 0, bits};
    case GL_LUMINANCE_ALPHA: return {bits, 0, 0, bits};
    case GL_RG: return {bits, bits, 0, 0};
    case GL_RGB: return {bits, bits, bits, 0};
    case GL_RGBA: return {bits, bits, bits, bits};
    default: return {bits, 0, 0, 0};
  }
}

// Each row has one name for each of these bases, or 0 where there is none.
constexpr std::array<uint32_t, 8> kBases{
    GL_RED, GL_RG, GL_RGB, GL_RGBA, GL_ALPHA, GL_LUMINANCE, GL_LUMINANCE_ALPHA, GL_INTENSITY};
struct Family {
  Numeric numeric;
  uint8_t bits;
  std::array<uint32_t, 8> names;
  bool sized = true, srgb = false;
};

constexpr Family kFamilies[] = {
    {Unorm,
     8,
     {GL_RED, GL_RG, GL_RGB, GL_RGBA, GL_ALPHA, GL_LUMINANCE, GL_LUMINANCE_ALPHA, GL_INTENSITY},
     false},
    {Unorm, 8, {0, 0, 3, 4, 0, 1, 2}, false},
    {Unorm, 8, {0, 0, 0, GL_BGRA}, false},
    {Unorm,
     8,
     {GL_COMPRESSED_RED, GL_COMPRESSED_RG, GL_COMPRESSED_RGB, GL_COMPRESSED_RGBA, GL_COMPRESSED_ALPHA,
      GL_COMPRESSED_LUMINANCE, GL_COMPRESSED_LUMINANCE_ALPHA, GL_COMPRESSED_INTENSITY},
     false},
    {Unorm, 8, {0, 0, GL_SRGB, GL_SRGB_ALPHA, 0, GL_SLUMINANCE, GL_SLUMINANCE_ALPHA}, false, true},
    {Unorm,
     8,
     {0, 0, GL_COMPRESSED_SRGB, GL_COMPRESSED_SRGB_ALPHA, 0, GL_COMPRESSED_SLUMINANCE,
      GL_COMPRESSED_SLUMINANCE_ALPHA},
     false,
     true},
    {Unorm,
     8,
     {GL_SR8_EXT, GL_SRG8_EXT, GL_SRGB8, GL_SRGB8_ALPHA8, 0, GL_SLUMINANCE8, GL_SLUMINANCE8_ALPHA8},
     true,
     true},
    {Unorm, 4, {0, 0, GL_RGB4, GL_RGBA4, 0, 0, GL_LUMINANCE4_ALPHA4}},
    {Unorm, 4, {0, 0, 0, GL_RGBA2}},
    {Unorm, 5, {0, 0, GL_RGB5}},
    {Unorm, 10, {0, 0, GL_RGB10}},
    {Unorm, 8, {0, 0, 0, GL_BGRA8_EXT, GL_ALPHA4, GL_LUMINANCE4, GL_LUMINANCE6_ALPHA2, GL_INTENSITY4}},
    {Unorm, 16, {0, 0, 0, 0, 0, 0, GL_LUMINANCE12_ALPHA4}},
    {Unorm,
     16,
     {0, 0, GL_RGB12, GL_RGBA12, GL_ALPHA12, GL_LUMINANCE12, GL_LUMINANCE12_ALPHA12, GL_INTENSITY12}},
    {Unorm,
     8,
     {GL_R8, GL_RG8, GL_RGB8, GL_RGBA8, GL_ALPHA8, GL_LUMINANCE8, GL_LUMINANCE8_ALPHA8, GL_INTENSITY8}},
    {Snorm,
     8,
     {GL_R8_SNORM, GL_RG8_SNORM, GL_RGB8_SNORM, GL_RGBA8_SNORM, GL_ALPHA8_SNORM, GL_LUMINANCE8_SNORM,
      GL_LUMINANCE8_ALPHA8_SNORM, GL_INTENSITY8_SNORM}},
    {Unorm,
     16,
     {GL_R16, GL_RG16, GL_RGB16, GL_RGBA16, GL_ALPHA16, GL_LUMINANCE16, GL_LUMINANCE16_ALPHA16,
      GL_INTENSITY16}},
    {Snorm,
     16,
     {GL_R16_SNORM, GL_RG16_SNORM, GL_RGB16_SNORM, GL_RGBA16_SNORM, GL_ALPHA16_SNORM, GL_LUMINANCE16_SNORM,
      GL_LUMINANCE16_ALPHA16_SNORM, GL_INTENSITY16_SNORM}},
    {Snorm,
     8,
     {GL_RED_SNORM, GL_RG_SNORM, GL_RGB_SNORM, GL_RGBA_SNORM, GL_ALPHA_SNORM, GL_LUMINANCE_SNORM,
      GL_LUMINANCE_ALPHA_SNORM, GL_INTENSITY_SNORM},
     false},
    {Float,
     16,
     {GL_R16F, GL_RG16F, GL_RGB16F, GL_RGBA16F, GL_ALPHA16F_ARB, GL_LUMINANCE16F_ARB,
      GL_LUMINANCE_ALPHA16F_ARB, GL_INTENSITY16F_ARB}},
    {Float,
     32,
     {GL_R32F, GL_RG32F, GL_RGB32F, GL_RGBA32F, GL_ALPHA32F_ARB, GL_LUMINANCE32F_ARB,
      GL_LUMINANCE_ALPHA32F_ARB, GL_INTENSITY32F_ARB}},
    {Int,
     8,
     {GL_R8I, GL_RG8I, GL_RGB8I, GL_RGBA8I, GL_ALPHA8I_EXT, GL_LUMINANCE8I_EXT, GL_LUMINANCE_ALPHA8I_EXT,
      GL_INTENSITY8I_EXT}},
    {Int,
     16,
     {GL_R16I, GL_RG16I, GL_RGB16I, GL_RGBA16I, GL_ALPHA16I_EXT, GL_LUMINANCE16I_EXT,
      GL_LUMINANCE_ALPHA16I_EXT, GL_INTENSITY16I_EXT}},
    {Int,
     32,
     {GL_R32I, GL_RG32I, GL_RGB32I, GL_RGBA32I, GL_ALPHA32I_EXT, GL_LUMINANCE32I_EXT,
      GL_LUMINANCE_ALPHA32I_EXT, GL_INTENSITY32I_EXT}},
    {Uint,
     8,
     {GL_R8UI, GL_RG8UI, GL_RGB8UI, GL_RGBA8UI, GL_ALPHA8UI_EXT, GL_LUMINANCE8UI_EXT,
      GL_LUMINANCE_ALPHA8UI_EXT, GL_INTENSITY8UI_EXT}},
    {Uint,
     16,
     {GL_R16UI, GL_RG16UI, GL_RGB16UI, GL_RGBA16UI, GL_ALPHA16UI_EXT, GL_LUMINANCE16UI_EXT,
      GL_LUMINANCE_ALPHA16UI_EXT, GL_INTENSITY16UI_EXT}},
    {Uint,
     32,
     {GL_R32UI, GL_RG32UI, GL_RGB32UI, GL_RGBA32UI, GL_ALPHA32UI_EXT, GL_LUMINANCE32UI_EXT,
      GL_LUMINANCE_ALPHA32UI_EXT, GL_INTENSITY32UI_EXT}},
};

constexpr InternalFormat kIrregular[] = {
    {GL_R3_G3_B2, GL_RGB, Unorm, {3, 3, 2}},
    {GL_RGB565, GL_RGB, Unorm, {5, 6, 5}},
    {GL_RGB5_A1, GL_RGBA, Unorm, {5, 5, 5, 1}},
    {GL_RGB10_A2, GL_RGBA, Unorm, {10, 10, 10, 2}},
    {GL_RGB10_A2UI, GL_RGBA, Uint, {10, 10, 10, 2}},
    {GL_R11F_G11F_B10F, GL_RGB, Float, {11, 11, 10}},
    {GL_RGB9_E5, GL_RGB, Float, {14, 14, 14}},
    {GL_DEPTH_COMPONENT, GL_DEPTH_COMPONENT, Unorm, {24}, false},
    {GL_DEPTH_COMPONENT16, GL_DEPTH_COMPONENT, Unorm, {16}},
    {GL_DEPTH_COMPONENT24, GL_DEPTH_COMPONENT, Unorm, {24}},
    {GL_DEPTH_COMPONENT32, GL_DEPTH_COMPONENT, Unorm, {32}},
    {GL_DEPTH_COMPONENT32F, GL_DEPTH_COMPONENT, Float, {32}},
    {GL_DEPTH_STENCIL, GL_DEPTH_STENCIL, Unorm, {24}, false},
    {GL_DEPTH24_STENCIL8, GL_DEPTH_STENCIL, Unorm, {24}},
    {GL_DEPTH32F_STENCIL8, GL_DEPTH_STENCIL, Float, {32}},
    {GL_STENCIL_INDEX, GL_STENCIL_INDEX, Uint, {8}, false},
    {GL_STENCIL_INDEX1, GL_STENCIL_INDEX, Uint, {8}},
    {GL_STENCIL_INDEX4, GL_STENCIL_INDEX, Uint, {8}},
    {GL_STENCIL_INDEX8, GL_STENCIL_INDEX, Uint, {8}},
    {GL_STENCIL_INDEX16, GL_STENCIL_INDEX, Uint, {8}},
};

struct Compressed {
  uint32_t name, srgb_name, base;
  Numeric numeric;
  InternalFormat::Block block;
};

constexpr const char* kS3tc = "_texture_compression_s3tc";
constexpr const char* kLatc = "_texture_compression_latc";
constexpr const char* kFxt1 = "_texture_compression_FXT1";
constexpr const char* kAstc = "_texture_compression_astc_ldr";

constexpr Compressed kCompressed[] = {
    {GL_COMPRESSED_RGB_S3TC_DXT1_EXT,
     GL_COMPRESSED_SRGB_S3TC_DXT1_EXT,
     GL_RGB,
     Unorm,
     {4, 4, 8, Decoder::Dxt1Rgb, kS3tc}},
    {GL_COMPRESSED_RGBA_S3TC_DXT1_EXT,
     GL_COMPRESSED_SRGB_ALPHA_S3TC_DXT1_EXT,
     GL_RGBA,
     Unorm,
     {4, 4, 8, Decoder::Dxt1Rgba, kS3tc}},
    {GL_COMPRESSED_RGBA_S3TC_DXT3_EXT,
     GL_COMPRESSED_SRGB_ALPHA_S3TC_DXT3_EXT,
     GL_RGBA,
     Unorm,
     {4, 4, 16, Decoder::Dxt3, kS3tc}},
    {GL_COMPRESSED_RGBA_S3TC_DXT5_EXT,
     GL_COMPRESSED_SRGB_ALPHA_S3TC_DXT5_EXT,
     GL_RGBA,
     Unorm,
     {4, 4, 16, Decoder::Dxt5, kS3tc}},
    {GL_COMPRESSED_RED_RGTC1, 0, GL_RED, Unorm, {4, 4, 8, Decoder::Rgtc1}},
    {GL_COMPRESSED_RG_RGTC2, 0, GL_RG, Unorm, {4, 4, 16, Decoder::Rgtc2}},
    {GL_COMPRESSED_LUMINANCE_LATC1_EXT, 0, GL_LUMINANCE, Unorm, {4, 4, 8, Decoder::Latc1, kLatc}},
    {GL_COMPRESSED_LUMINANCE_ALPHA_LATC2_EXT,
     0,
     GL_LUMINANCE_ALPHA,
     Unorm,
     {4, 4, 16, Decoder::Latc2, kLatc}},
    {GL_COMPRESSED_R11_EAC, 0, GL_RED, Unorm, {4, 4, 8, Decoder::EacR11}},
    {GL_COMPRESSED_RG11_EAC, 0, GL_RG, Unorm, {4, 4, 16, Decoder::EacRg11}},
    {GL_COMPRESSED_SIGNED_RED_RGTC1, 0, GL_RED, Snorm, {4, 4, 8, Decoder::Rgtc1Signed}},
    {GL_COMPRESSED_SIGNED_RG_RGTC2, 0, GL_RG, Snorm, {4, 4, 16, Decoder::Rgtc2Signed}},
    {GL_COMPRESSED_SIGNED_LUMINANCE_LATC1_EXT,
     0,
     GL_LUMINANCE,
     Snorm,
     {4, 4, 8, Decoder::Latc1Signed, kLatc}},
    {GL_COMPRESSED_SIGNED_LUMINANCE_ALPHA_LATC2_EXT,
     0,
     GL_LUMINANCE_ALPHA,
     Snorm,
     {4, 4, 16, Decoder::Latc2Signed, kLatc}},
    {GL_COMPRESSED_SIGNED_R11_EAC, 0, GL_RED, Snorm, {4, 4, 8, Decoder::EacR11Signed}},
    {GL_COMPRESSED_SIGNED_RG11_EAC, 0, GL_RG, Snorm, {4, 4, 16, Decoder::EacRg11Signed}},
    {GL_COMPRESSED_RGB8_ETC2, GL_COMPRESSED_SRGB8_ETC2, GL_RGB, Unorm, {4, 4, 8, Decoder::Etc2Rgb}},
    {GL_COMPRESSED_RGB8_PUNCHTHROUGH_ALPHA1_ETC2,
     GL_COMPRESSED_SRGB8_PUNCHTHROUGH_ALPHA1_ETC2,
     GL_RGBA,
     Unorm,
     {4, 4, 8, Decoder::Etc2PunchThrough}},
    {GL_COMPRESSED_RGBA8_ETC2_EAC,
     GL_COMPRESSED_SRGB8_ALPHA8_ETC2_EAC,
     GL_RGBA,
     Unorm,
     {4, 4, 16, Decoder::Etc2Rgba}},
    {GL_ETC1_RGB8_OES, 0, GL_RGB, Unorm, {4, 4, 8, Decoder::Etc2Rgb, "_ETC1_RGB8_texture"}},
    {GL_COMPRESSED_RGBA_BPTC_UNORM,
     GL_COMPRESSED_SRGB_ALPHA_BPTC_UNORM,
     GL_RGBA,
     Unorm,
     {4, 4, 16, Decoder::Bptc}},
    {GL_COMPRESSED_RGB_BPTC_SIGNED_FLOAT, 0, GL_RGB, Float, {4, 4, 16, Decoder::BptcFloatSigned}},
    {GL_COMPRESSED_RGB_BPTC_UNSIGNED_FLOAT, 0, GL_RGB, Float, {4, 4, 16, Decoder::BptcFloat}},
    {GL_COMPRESSED_RGB_FXT1_3DFX, 0, GL_RGB, Unorm, {8, 4, 16, std::nullopt, kFxt1}},
    {GL_COMPRESSED_RGBA_FXT1_3DFX, 0, GL_RGBA, Unorm, {8, 4, 16, std::nullopt, kFxt1}},
};

// In the order of their enums.
constexpr uint8_t kAstcBlocks[][2] = {{4, 4}, {5, 4},  {5, 5},  {6, 5},  {6, 6},   {8, 5},   {8, 6},
                                      {8, 8}, {10, 5}, {10, 6}, {10, 8}, {10, 10}, {12, 10}, {12, 12}};

Formats list_formats() {
  Formats formats;
  const auto add = [&](const InternalFormat& format) {
    if (format.name != 0) formats.emplace(format.name, format);
  };
  const auto add_compressed = [&](const Compressed& row) {
    add({row.name, row.base, row.numeric, channel_bits(row.base, 8), true, false, row.block});
    add({row.srgb_name, row.base, row.numeric, channel_bits(row.base, 8), true, true, row.block});
  };
  for (const Family& family : kFamilies) {
    for (size_t i = 0; i < kBases.size(); ++i) {
      add({family.names[i], kBases[i], family.numeric, channel_bits(kBases[i], family.bits), family.sized,
           family.srgb});
    }
  }
  for (const InternalFormat& format : kIrregular) add(format);
  for (const Compressed& row : kCompressed) add_compressed(row);
  for (uint32_t i = 0; i < std::size(kAstcBlocks); ++i) {
    add_compressed({GL_COMPRESSED_RGBA_ASTC_4x4 + i,
                    GL_COMPRESSED_SRGB8_ALPHA8_ASTC_4x4 + i,
                    GL_RGBA,
                    Unorm,
                    {kAstcBlocks[i][0], kAstcBlocks[i][1], 16, std::nullopt, kAstc}});
  }
  return formats;
}

}  // namespace

bool InternalFormat::has_depth() const { return base == GL_DEPTH_COMPONENT || base == GL_DEPTH_STENCIL; }

bool InternalFormat::has_stencil() const { return base == GL_STENCIL_INDEX || base == GL_DEPTH_STENCIL; }

bool InternalFormat::is_legacy() const {
  return base == GL_ALPHA || base == GL_LUMINANCE || base == GL_LUMINANCE_ALPHA || base == GL_INTENSITY;
}

bool InternalFormat::is_color_renderable(bool legacy_context) const {
  return is_color() && !is_compressed() && (legacy_context || !is_legacy());
}

raster::DepthFormat InternalFormat::depth_format() const {
  using enum raster::DepthFormat;
  return numeric == Float ? Float32 : bits[0] == 16 ? Unorm16 : bits[0] == 24 ? Unorm24 : Unorm32;
}

uint64_t InternalFormat::compressed_size(int width, int height, int depth) const {
  const auto blocks = [](int64_t size, int side) { return static_cast<uint64_t>((size + side - 1) / side); };
  return blocks(width, block.width) * blocks(height, block.height) * depth * block.bytes;
}

const InternalFormat* find_internal_format(uint32_t name) {
  static const Formats formats = list_formats();
  const auto found = formats.find(name);
  return found == formats.end() ? nullptr : &found->second;
}

const InternalFormat& resized_format(const InternalFormat& format, std::array<uint8_t, 4> bits,
                                     Numeric numeric) {
  const InternalFormat& plain = *find_internal_format(format.name);
  if (bits == plain.bits && numeric == plain.numeric) return plain;
  static std::mutex mutex;
  static std::map<std::tuple<uint32_t, std::array<uint8_t, 4>, Numeric>, InternalFormat> resized;
  const std::lock_guard lock(mutex);
  const auto [place, is_new] = resized.try_emplace({format.name, bits, numeric}, plain);
  if (is_new) std::tie(place->second.bits, place->second.numeric) = std::tuple(bits, numeric);
  return place->second;
}

const InternalFormat& es_effective_format(const InternalFormat& format, uint32_t type) {
  if (format.sized) return format;
  uint32_t name = format.name;
  const bool is_half = type == GL_HALF_FLOAT || type == GL_HALF_FLOAT_OES;
  if (format.base == GL_DEPTH_COMPONENT) {
    name = type == GL_UNSIGNED_SHORT ? GL_DEPTH_COMPONENT16
           : type == GL_FLOAT        ? GL_DEPTH_COMPONENT32F
                                     : GL_DEPTH_COMPONENT32;
  } else if (type == GL_FLOAT || is_half) {
    for (const Family& family : kFamilies) {
      if (family.numeric != Float || family.bits != (is_half ? 16 : 32)) continue;
      for (size_t i = 0; i < kBases.size(); ++i) {
        if (kBases[i] == format.base) name = family.names[i];
      }
    }
  }
  return *find_internal_format(name);
}

}  // namespace glfathom::replay
