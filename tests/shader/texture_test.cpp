// Sampling, block decoding and mipmaps, against Mesa.
#include <array>
#include <cstring>
#include <set>

#include "raster/color/transfer.h"
#include "raster/texture/astc.h"
#include "raster/texture/compressed.h"
#include "raster/texture/target.h"
#include "tests/shader/driver.h"

namespace glfathom::raster {
namespace {

using enum TextureTarget;

constexpr SamplerState kNearest{.mag_filter = Filter::Nearest, .mipmap_filter = MipmapFilter::None};

std::string describe(const SamplerState& sampler) {
  std::ostringstream text;
  text << ", filters " << static_cast<int>(sampler.min_filter) << static_cast<int>(sampler.mag_filter)
       << static_cast<int>(sampler.mipmap_filter) << ", wraps ";
  for (const Wrap wrap : sampler.wrap) text << static_cast<int>(wrap);
  text << ", bias " << sampler.lod_bias << ", least level " << sampler.min_lod
       << (sampler.seamless_cube ? ", seamless" : "");
  return text.str();
}

class Textures : public AgainstDriver {
 protected:
  Texture::Levels random_levels(TextureTarget target, bool is_depth) {
    const int layers = is_layered(target) ? 3 : 1;
    std::array<int, 3> size{12, filtered_axes(target) > 1 ? 8 : layers,
                            filtered_axes(target) > 1 ? layers : 1};
    if (target == Texture3D) size[2] = 5;
    if (is_cube(target)) size = {8, 8, 6 * layers};
    Texture::Levels levels;
    do {
      TextureImage image{size[0], size[1], size[2]};
      for (size_t i = 0; i < image.size(); ++i)
        image.set(i, std::bit_cast<Texel>(is_depth ? Vec4{between(0, 1), 0, 0, 1} : vector_between(0, 1)));
      levels.push_back(std::make_shared<const TextureImage>(image));
      size = next_level_size(target, image);
    } while (levels.back()->width > 1 && has_mipmaps(target));
    return levels;
  }

  SamplerState random_sampler(TextureTarget target) {
    SamplerState sampler{static_cast<Filter>(choose(2)), static_cast<Filter>(choose(2)),
                         static_cast<MipmapFilter>(choose(3))};
    for (Wrap& wrap : sampler.wrap)
      wrap = static_cast<Wrap>(target == Rectangle ? 2 + choose(3) : choose(choose(2) == 0 ? 5 : 8));
    // When the two filters differ, Mesa approximates the old clamp modes and minifies any rectangle.
    const auto is_old = [](Wrap wrap) { return wrap == Wrap::Clamp || wrap == Wrap::MirrorClamp; };
    if (target == Rectangle || std::any_of(sampler.wrap.begin(), sampler.wrap.end(), is_old)) {
      sampler.mag_filter = sampler.min_filter;
    }
    sampler.border = std::bit_cast<Texel>(vector_between(0, 1));
    sampler.lod_bias = 0.25F * static_cast<float>(choose(4));
    if (choose(3) == 0) std::tie(sampler.min_lod, sampler.max_lod) = std::pair(0.3F, 1.7F);
    sampler.seamless_cube = choose(2) == 0;
    if (choose(3) == 0) sampler.swizzle[choose(4)] = static_cast<Swizzle>(choose(6));
    return sampler;
  }

  // `p` covers the texture several times over, at scales from magnified to the last level.
  void check(TextureTarget target, const std::string& sampler_name, const std::string& expression,
             int rounds = 4) {
    use_fragment_shader("#version 450 compatibility\nuniform " + sampler_name + R"( t; void main() {
      vec2 f = gl_FragCoord.xy / 32 - vec2(0.4713, 0.5131);
      vec4 p = vec4(f, 0.7 * f.x - 0.4 * f.y + 0.037, f.y + 0.3) * exp2(6 * length(f)) * 0.61;
      ivec3 n = ivec3(gl_FragCoord.xyx) % ivec3(3, 2, 2);
      gl_FragColor = vec4()" +
                        expression + ");}");
    const bool shadow = sampler_name.ends_with("Shadow");
    for (int round = 0; round < rounds; ++round) {
      SamplerState sampler = random_sampler(target);
      if (shadow) sampler.swizzle = SamplerState().swizzle;
      if (expression.find("Fetch") != std::string::npos) sampler.mipmap_filter = MipmapFilter::Nearest;
      sampler.compare = shadow;
      sampler.compare_func = static_cast<CompareFunc>(1 + choose(6));
      sampler.depth_mode = static_cast<DepthTextureMode>(choose(4));
      bindings_.textures.clear();
      add_texture(
          {target, shadow ? TexelKind::FloatDepth : TexelKind::Float, random_levels(target, shadow), sampler},
          shadow ? GL_DEPTH_COMPONENT32F : GL_RGBA32F);
      // A coordinate on the boundary of two texels or levels may round either way.
      EXPECT_LE(count_differences(0.002), 4)
          << sampler_name << ' ' << expression << describe(sampler) << ": " << example_;
    }
  }
};

TEST_F(Textures, FilterAndWrapInEachTarget) {
  check(Texture1D, "sampler1D", "texture(t, p.x)");
  check(Texture2D, "sampler2D", "texture(t, p.xy)", 30);
  check(Texture3D, "sampler3D", "texture(t, p.xyz)");
  check(Rectangle, "sampler2DRect", "texture(t, p.xy * 9)");
  check(Array1D, "sampler1DArray", "texture(t, p.xy)");
  check(Array2D, "sampler2DArray", "texture(t, p.xyz)");
}

TEST_F(Textures, CubeMapsChooseFacesAndBlendAcrossEdges) {
  check(Cube, "samplerCube", "textureLod(t, vec3(sin(7 * f), cos(9 * f.x * f.y + 3 * f.y)), p.w)", 8);
  check(Cube, "samplerCube", "texture(t, vec3(f * 1.5, 1), 2.5)");
  check(CubeArray, "samplerCubeArray", "textureLod(t, p, 0.4)");
}

TEST_F(Textures, TakeBiasLevelGradientsOffsetsAndProjection) {
  for (const char* expression :
       {"texture(t, p.xy, 0.7)", "textureLod(t, p.xy, p.z)", "textureGrad(t, p.xy, p.zw / 9, p.yx / 7)",
        "textureOffset(t, p.xy, ivec2(-2, 3))", "textureProj(t, vec4(p.xyz, 1.5 + f.x))",
        "textureGather(t, p.xy, 2)", "texelFetchOffset(t, n.xy, n.z, ivec2(1, 2)) + textureSize(t, 1).xyxy",
        "textureGatherOffsets(t, p.xy, ivec2[](ivec2(0), ivec2(1, 2), ivec2(-3, 1), ivec2(2, -2)))"}) {
    check(Texture2D, "sampler2D", expression, 3);
  }
}

TEST_F(Textures, CompareDepthsBeforeFiltering) {
  check(Texture2D, "sampler2DShadow", "texture(t, p.xyz)");
  check(Texture2D, "sampler2DShadow", "textureGather(t, p.xy, p.z)", 2);
  check(Array2D, "sampler2DArrayShadow", "texture(t, p)", 2);
}

class EightBitTextures : public Textures {
 protected:
  Texture::Levels byte_levels(TextureTarget target) {
    Texture::Levels levels = random_levels(target, false);
    for (auto& level : levels) {
      TextureImage image(level->width, level->height, level->depth, TexelStorage::Bytes);
      for (uint32_t& texel : image.words) texel = choose(1 << 16) << 16 | choose(1 << 16);
      level = std::make_shared<const TextureImage>(std::move(image));
    }
    return levels;
  }

  static constexpr float kPartOfAStep = 0.1F / 255;
};

TEST_F(EightBitTextures, AreFilteredInTheDriversFixedPoint) {
  const std::tuple<TextureTarget, std::string, std::string> kCases[] = {
      {Texture1D, "1D", "texture(t, p.x)"},
      {Texture2D, "2D", "texture(t, p.xy)"},
      {Texture2D, "2D", "textureLod(t, p.xy, 1.3)"},
      {Texture2D, "2D", "textureOffset(t, p.xy, ivec2(-2, 3))"},
      {Texture3D, "3D", "texture(t, p)"},
      {Array2D, "2DArray", "texture(t, p)"},
      {Cube, "Cube", "textureLod(t, p, 0.4)"}};
  for (const auto& [target, name, expression] : kCases) {
    const std::string start = "#version 450 compatibility\nuniform sampler" + name + R"( t; void main() {
      vec2 f = gl_FragCoord.xy / 32 - vec2(0.4713, 0.5131);
      vec3 p = vec3(f, 0.7 * f.x - 0.4 * f.y + 0.037) * (0.6 + 9 * f.x * f.x);
      gl_FragColor = )";
    use_fragment_shader(start + expression + ";}");
    for (int round = 0; round < 8; ++round) {
      SamplerState sampler = random_sampler(target);
      // The other wrap modes are filtered in floating point.
      for (Wrap& wrap : sampler.wrap) {
        if (round > 1) wrap = choose(2) == 0 ? Wrap::Repeat : Wrap::ClampToEdge;
      }
      bindings_.textures.clear();
      add_texture({target, TexelKind::Float, byte_levels(target), sampler}, GL_RGBA8);
      EXPECT_LE(count_differences(kPartOfAStep), 4)
          << name << ' ' << expression << describe(sampler) << ": " << example_;
    }
  }
}

TEST_F(EightBitTextures, GetTheDriversMipmaps) {
  use_fragment_shader(R"(#version 130
    uniform sampler2D t;
    void main() { gl_FragColor = textureLod(t, gl_FragCoord.xy / 32.3, int(gl_FragCoord.x) / 2 % 4); })");
  Texture::Levels levels = byte_levels(Texture2D);
  for (size_t i = 1; i < levels.size(); ++i)
    levels[i] =
        std::make_shared<const TextureImage>(next_mipmap_level(Texture2D, levels[i - 1], kByteFormat, false));
  add_texture({Texture2D, TexelKind::Float, levels, {.mag_filter = Filter::Nearest}}, GL_RGBA8);
  glGenerateMipmap(GL_TEXTURE_2D);
  EXPECT_EQ(count_differences(kPartOfAStep), 0) << example_;
}

TEST_F(Textures, CompressedBlocksDecodeAsTheDriversDo) {
  constexpr GLenum kFormats[] = {GL_COMPRESSED_RGB_S3TC_DXT1_EXT,
                                 GL_COMPRESSED_RGBA_S3TC_DXT1_EXT,
                                 GL_COMPRESSED_RGBA_S3TC_DXT3_EXT,
                                 GL_COMPRESSED_RGBA_S3TC_DXT5_EXT,
                                 GL_COMPRESSED_RED_RGTC1,
                                 GL_COMPRESSED_SIGNED_RED_RGTC1,
                                 GL_COMPRESSED_RG_RGTC2,
                                 GL_COMPRESSED_SIGNED_RG_RGTC2,
                                 GL_COMPRESSED_LUMINANCE_LATC1_EXT,
                                 GL_COMPRESSED_SIGNED_LUMINANCE_LATC1_EXT,
                                 GL_COMPRESSED_LUMINANCE_ALPHA_LATC2_EXT,
                                 GL_COMPRESSED_SIGNED_LUMINANCE_ALPHA_LATC2_EXT,
                                 GL_COMPRESSED_RGB8_ETC2,
                                 GL_COMPRESSED_RGB8_PUNCHTHROUGH_ALPHA1_ETC2,
                                 GL_COMPRESSED_RGBA8_ETC2_EAC,
                                 GL_COMPRESSED_R11_EAC,
                                 GL_COMPRESSED_SIGNED_R11_EAC,
                                 GL_COMPRESSED_RG11_EAC,
                                 GL_COMPRESSED_SIGNED_RG11_EAC,
                                 GL_COMPRESSED_RGBA_BPTC_UNORM};
  use_fragment_shader(R"(#version 130
    uniform sampler2D t;
    void main() { gl_FragColor = texelFetch(t, ivec2(gl_FragCoord.xy) % 30, 0); })");
  for (size_t i = 0; i < 3 * std::size(kFormats); ++i) {
    const auto format = static_cast<CompressedFormat>(i / 3);
    std::vector<std::byte> data(64 * block_size(format));
    for (std::byte& byte : data) byte = static_cast<std::byte>(choose(256));
    TextureImage image(30, 30);
    decode_compressed(format, data, image);
    bindings_.textures.clear();
    add_texture({Texture2D, TexelKind::Float, {std::make_shared<const TextureImage>(image)}, kNearest});
    glCompressedTexImage2D(GL_TEXTURE_2D, 0, kFormats[i / 3], 30, 30, 0, data.size(), data.data());
    EXPECT_EQ(count_differences(1e-4), 0) << "format " << i / 3 << ": " << example_;
  }
}

// What the driver gives back for a whole image of blocks.
std::vector<Vec4> decoded_by_driver(GLenum format, const std::vector<std::byte>& data, int size) {
  GLuint name = 0;
  glGenTextures(1, &name);
  glBindTexture(GL_TEXTURE_2D, name);
  glCompressedTexImage2D(GL_TEXTURE_2D, 0, format, size, size, 0, data.size(), data.data());
  std::vector<Vec4> texels(static_cast<size_t>(size) * size);
  glGetTexImage(GL_TEXTURE_2D, 0, GL_RGBA, GL_FLOAT, texels.data());
  EXPECT_EQ(glGetError(), GL_NO_ERROR);
  glDeleteTextures(1, &name);
  return texels;
}

TEST_F(Textures, EveryBptcModeAndPartitionDecodesAsTheDriversDo) {
  constexpr int kSide = 512;
  for (const auto& [format, name] :
       {std::pair{CompressedFormat::Bptc, GL_COMPRESSED_RGBA_BPTC_UNORM},
        {CompressedFormat::BptcFloat, GL_COMPRESSED_RGB_BPTC_UNSIGNED_FLOAT},
        {CompressedFormat::BptcFloatSigned, GL_COMPRESSED_RGB_BPTC_SIGNED_FLOAT}}) {
    std::vector<std::byte> data(size_t{kSide} * kSide);
    for (std::byte& byte : data) byte = static_cast<std::byte>(choose(256));
    // The mode is the position of the lowest set bit, so the later ones would be rare.
    for (size_t i = 0; format == CompressedFormat::Bptc && i < data.size(); i += 16)
      data[i] = (data[i] | std::byte{1}) << choose(8);
    TextureImage image(kSide, kSide);
    decode_compressed(format, data, image);
    const std::vector<Vec4> expected = decoded_by_driver(name, data, kSide);
    size_t wrong = 0;
    for (size_t i = 0; i < expected.size(); ++i) {
      const auto texel = std::bit_cast<Vec4>(image.get(i));
      for (size_t channel = 0; channel < 4; ++channel)
        wrong += static_cast<size_t>(std::abs(texel[channel] - expected[i][channel]) > 1e-6F);
    }
    EXPECT_EQ(wrong, 0) << "format " << name;
  }
}

TEST_F(Textures, AstcBlocksDecodeAsTheDriversDo) {
  // Most random blocks are illegal, so these have one partition, a 4x4 grid of two-bit weights, and RGBA
  // ends.
  constexpr int kSide = 48;
  constexpr uint32_t kHeader = 0x042 | 12 << 13;
  for (const auto& [block, name] : {std::pair{4, GL_COMPRESSED_RGBA_ASTC_4x4_KHR},
                                    {6, GL_COMPRESSED_RGBA_ASTC_6x6_KHR},
                                    {12, GL_COMPRESSED_RGBA_ASTC_12x12_KHR}}) {
    std::vector<std::byte> data(size_t{16} * (kSide / block) * (kSide / block));
    for (std::byte& byte : data) byte = static_cast<std::byte>(choose(256));
    for (size_t i = 0; i < data.size(); i += 16) {
      const uint32_t word = kHeader | choose(1 << 15) << 17;
      std::memcpy(&data[i], &word, sizeof word);
    }
    TextureImage image(kSide, kSide, 1, TexelStorage::Bytes);
    decode_astc(block, block, false, data, image);
    const std::vector<Vec4> expected = decoded_by_driver(name, data, kSide);
    float worst = 0;
    for (size_t i = 0; i < expected.size(); ++i) {
      for (size_t channel = 0; channel < 4; ++channel)
        worst = std::max(worst, std::abs(std::bit_cast<Vec4>(image.get(i))[channel] - expected[i][channel]));
    }
    EXPECT_LE(worst, 1.01F / 255) << "blocks of " << block;
    EXPECT_GT(std::set(image.words.begin(), image.words.end()).size(), 100) << "the blocks are illegal";
  }
}

TEST_F(Textures, GeneratedMipmapsMatchTheDrivers) {
  use_fragment_shader(R"(#version 130
    uniform sampler2D t;
    void main() { gl_FragColor = textureLod(t, gl_FragCoord.xy / 32.3, gl_FragCoord.x / 10); })");
  Texture::Levels levels = random_levels(Texture2D, false);
  for (size_t i = 1; i < levels.size(); ++i) {
    levels[i] = std::make_shared<const TextureImage>(
        next_mipmap_level(Texture2D, levels[i - 1], kFloatFormat, false));
  }
  add_texture({Texture2D, TexelKind::Float, levels, {}});
  glGenerateMipmap(GL_TEXTURE_2D);
  EXPECT_EQ(count_differences(0.002), 0) << example_;
}

TEST_F(Textures, AMissingLevelMakesAMipmappedTextureOpaqueBlack) {
  use_fragment_shader("uniform sampler2D t; void main() { gl_FragColor = texture2D(t, vec2(0.3)); }");
  Texture::Levels levels = random_levels(Texture2D, false);
  levels[2] = nullptr;
  EXPECT_TRUE(Texture(Texture2D, TexelKind::Float, levels, kNearest).complete());
  add_texture({Texture2D, TexelKind::Float, levels, {}});
  EXPECT_FALSE(bindings_.textures[0]->complete());
  EXPECT_EQ(count_differences(0), 0) << example_;
}

TEST(CompressedData, ThatIsTooShortReadsAsZeroBlocks) {
  const std::array<std::byte, 11> data{std::byte{0xff}, std::byte{0xff}};
  TextureImage image(8, 4);
  decode_compressed(CompressedFormat::Dxt1Rgb, data, image);
  EXPECT_EQ(std::bit_cast<Vec4>(image.get(0)), (Vec4{1, 1, 1, 1}));
  EXPECT_EQ(std::bit_cast<Vec4>(image.get(4)), (Vec4{0, 0, 0, 1}));
}

}  // namespace
}  // namespace glfathom::raster
