#include "tests/shader/piglit/textures.h"

#include <functional>

#include "tests/shader/piglit/canvas.h"

namespace glfathom::raster::piglit {
namespace {

using enum TextureTarget;

constexpr Vec4 kRgbw[] = {{1, 0, 0, 1}, {0, 1, 0, 1}, {0, 0, 1, 1}, {1, 1, 1, 1}};

std::shared_ptr<const TextureImage> paint(TextureImage image,
                                          const std::function<Vec4(int, int, int)>& color) {
  for (int i = 0; i < image.width * image.height * image.depth; ++i) {
    const int row = i / image.width;
    image.set(i, std::bit_cast<Texel>(color(i % image.width, row % image.height, row / image.height)));
  }
  return std::make_shared<const TextureImage>(std::move(image));
}

std::shared_ptr<const TextureImage> quadrants(Words& words, const std::function<Vec4(int)>& color) {
  const int width = words.integer(), height = words.integer();
  return paint(TextureImage(width, height), [&](int x, int y, int) {
    return color((x >= width / 2 ? 1 : 0) + (y >= height / 2 ? 2 : 0));
  });
}

}  // namespace

TextureUnits::Object& TextureUnits::bind(Words& words, TextureTarget target) {
  active_unit_ = words.integer();
  return objects_[{active_unit_, target}] = {
             .sampler = {.mag_filter = Filter::Nearest,
                         .mipmap_filter = MipmapFilter::None,
                         .wrap = {Wrap::ClampToEdge, Wrap::ClampToEdge, Wrap::ClampToEdge},
                         .compare_func = CompareFunc::Greater}};
}

void TextureUnits::create(Words& words) {
  if (words.accept("rgbw 1D")) {
    bind(words, Texture1D).levels = {paint(TextureImage(4), [](int x, int, int) { return kRgbw[x]; })};
  } else if (words.accept("rgbw")) {
    Object& object = bind(words, Texture2D);
    object.levels = {quadrants(words, [](int quadrant) { return kRgbw[quadrant]; })};
  } else if (words.accept("miptree")) {
    Object& object = bind(words, Texture2D);
    object.sampler.mipmap_filter = MipmapFilter::Nearest;
    for (int i = 0; i < 4; ++i)
      object.levels.push_back(paint(TextureImage(8 >> i, 8 >> i), [i](int, int, int) { return kRgbw[i]; }));
  } else if (words.accept("checkerboard")) {
    Object& object = bind(words, Texture2D);
    if (words.integer() != 0) throw std::runtime_error("the runner makes checkerboards only at level 0");
    Words size = words;
    words.vector(2);
    const Vec4 even = to_8_bits(words.vector()), odd = to_8_bits(words.vector());
    object.levels = {quadrants(size, [&](int quadrant) { return quadrant % 3 == 0 ? even : odd; })};
    object.sampler.wrap.fill(Wrap::ClampToBorder);
    object.sampler.border = std::bit_cast<Texel>(kRgbw[0]);
  } else {
    const auto target =
        words.one_of<TextureTarget>({"shadow1D", "shadow2D", "shadow3D", "shadowCube", "shadowRect"});
    Object& object = bind(words, target);
    const int width = words.integer(), height = words.empty() ? 1 : words.integer();
    object.levels = {paint(TextureImage(width, height), [width](int x, int, int) {
      return Vec4{x / (width - 1.0F), 0, 0, 1};
    })};
    object.kind = TexelKind::Depth;
    object.sampler.compare = true;
  }
}

void TextureUnits::set_parameter(Words& words) {
  const auto target = words.one_of<TextureTarget>({"1D", "2D", "3D", "Cube", "Rect"});
  SamplerState& sampler = objects_[{active_unit_, target}].sampler;
  if (words.accept("compare_func")) {
    sampler.compare_func = words.one_of<CompareFunc>(
        {"never", "less", "equal", "lequal", "greater", "notequal", "gequal", "always"});
  } else if (words.accept("depth_mode")) {
    sampler.depth_mode = words.one_of<DepthTextureMode>({"luminance", "intensity", "alpha", "red"});
  } else if (words.accept("lod_bias")) {
    sampler.lod_bias = words.real();
  } else if (words.accept("mag")) {
    sampler.mag_filter = words.one_of<Filter>({"nearest", "linear"});
  } else if (words.accept("min")) {
    const int filter =
        words.one_of<int>({"nearest", "linear", "nearest_mipmap_nearest", "linear_mipmap_nearest",
                           "nearest_mipmap_linear", "linear_mipmap_linear"});
    sampler.min_filter = static_cast<Filter>(filter % 2);
    sampler.mipmap_filter = static_cast<MipmapFilter>(filter / 2);
  } else {
    const int axis = words.one_of<int>({"wrap_s", "wrap_t", "wrap_r"});
    sampler.wrap[axis] =
        words.one_of<Wrap>({"repeat", "mirrored_repeat", "clamp_to_edge", "clamp_to_border"});
  }
}

std::shared_ptr<const Texture> TextureUnits::bound(uint32_t unit, TextureTarget target) const {
  const auto found = objects_.find({unit, target});
  if (found == objects_.end()) return nullptr;
  return std::make_shared<const Texture>(target, found->second.kind, found->second.levels,
                                         found->second.sampler);
}

}  // namespace glfathom::raster::piglit
