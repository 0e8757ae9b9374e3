#include "raster/texture/filter.h"

#include <algorithm>
#include <bit>
#include <cmath>

#include "raster/texture/cube.h"
#include "raster/texture/fixed_point.h"

namespace glfathom::raster {
namespace {

float real(uint32_t bits) { return std::bit_cast<float>(bits); }

int round_down(float x) {
  const int whole = static_cast<int>(x);
  return whole - (x < static_cast<float>(whole) ? 1 : 0);
}

int modulo(int i, int size) {
  if ((size & (size - 1)) == 0) return i & (size - 1);
  const int rest = i % size;
  return rest < 0 ? rest + size : rest;
}

// A result outside [0, size) stands for the border.
inline int wrap_texel(Wrap wrap, int i, int size) {
  switch (wrap) {
    case Wrap::Repeat: return modulo(i, size);
    case Wrap::MirroredRepeat: i = modulo(i, 2 * size); return i < size ? i : 2 * size - 1 - i;
    case Wrap::ClampToEdge: return std::clamp(i, 0, size - 1);
    case Wrap::MirrorClampToEdge: return std::min(i < 0 ? ~i : i, size - 1);

    default: return i;
  }
}

// The old clamp modes reach the border only by blending.
bool stops_at_edge(Wrap wrap) { return wrap == Wrap::Clamp || wrap == Wrap::MirrorClamp; }

bool is_inside(int i, int size) { return static_cast<unsigned>(i) < static_cast<unsigned>(size); }

}  // namespace

ChannelFilter::ChannelFilter(const Texture& texture, int channel, bool compare, bool is_fixed_point)
    : sampler_(texture.sampler()),
      wrap_(sampler_.wrap),
      axes_(filtered_axes(texture.target())),
      channel_(channel),
      compare_(compare),
      is_fixed_point_(is_fixed_point),
      normalized_(texture.target() != TextureTarget::Rectangle),
      seamless_(is_cube(texture.target()) && sampler_.seamless_cube) {
  // llvmpipe ignores the wrap modes of any cube map.
  if (is_cube(texture.target())) wrap_.fill(seamless_ ? Wrap::Clamp : Wrap::ClampToEdge);
}

float ChannelFilter::blend(float a, float b, float weight) const {
  return is_fixed_point_ ? blend_bytes(a, b, weight) : a + (b - a) * weight;
}

inline float ChannelFilter::to_texels(const TexturePoint& point, int axis, int size) const {
  const auto extent = static_cast<float>(size);
  float x = point.position[axis] * (normalized_ ? extent : 1) + static_cast<float>(point.offset[axis]);
  if (wrap_[axis] >= Wrap::MirrorClampToBorder) x = std::abs(x);
  // Beyond this floats have no fraction, and NaN has no texel.
  constexpr float kLimit = 0x1p30F;
  if (!(std::abs(x) < kLimit)) return x > 0 ? kLimit : x < 0 ? -kLimit : 0;
  return x;
}

inline ChannelFilter::Span ChannelFilter::surround(const TexturePoint& point, int axis, int size) const {
  const Wrap wrap = wrap_[axis];
  const auto extent = static_cast<float>(size);
  float x = to_texels(point, axis, size);
  if (stops_at_edge(wrap)) x = std::clamp(x, 0.0F, extent);
  if (is_fixed_point_) x = std::nearbyint(x * kWeightSteps) / kWeightSteps;
  const int first = round_down(x - 0.5F);
  return {{wrap_texel(wrap, first, size), wrap_texel(wrap, first + 1, size)},
          x - 0.5F - static_cast<float>(first)};
}

inline uint32_t ChannelFilter::texel(const TextureImage& image, int x, int y, int z, float reference) const {
  const bool inside = is_inside(x, image.width) && is_inside(y, image.height) && is_inside(z, image.depth);
  if (!inside && seamless_) return beyond_face(image, x, y, z, reference);
  const uint32_t bits = (inside ? image.texels[image.index(x, y, z)] : sampler_.border)[channel_];
  if (is_fixed_point_) return std::bit_cast<uint32_t>(to_byte(real(bits)));
  if (!compare_) return bits;
  const bool unordered = std::isnan(reference) || std::isnan(real(bits));
  const bool passed = unordered ? sampler_.compare_func == CompareFunc::NotEqual ||
                                      sampler_.compare_func == CompareFunc::Always
                                : passes(sampler_.compare_func, reference, real(bits));
  return std::bit_cast<uint32_t>(passed ? 1.0F : 0.0F);
}

// A texel one step off a face lies on the next face. Off a corner it is the mean of the three there.
uint32_t ChannelFilter::beyond_face(const TextureImage& image, int x, int y, int z, float reference) const {
  const int size = image.width;
  const int near_x = std::clamp(x, 0, size - 1), near_y = std::clamp(y, 0, size - 1);
  if (x != near_x && y != near_y) {
    const float sum = real(texel(image, near_x, near_y, z, reference)) +
                      real(texel(image, x, near_y, z, reference)) +
                      real(texel(image, near_x, y, z, reference));
    return std::bit_cast<uint32_t>(sum / 3);
  }
  // In half texels from the cube's centre, with the texel folded over the edge.
  const auto fold = [size](int i) { return static_cast<float>(std::clamp(2 * i + 1 - size, -size, size)); };
  const auto direction = CubeFace(z % 6).from_local({fold(x), fold(y), static_cast<float>(size - 1)});
  const CubeFace face = CubeFace::facing(direction);
  const auto local = face.to_local(direction);
  const auto unfold = [size](float i) { return std::clamp((static_cast<int>(i) + size) / 2, 0, size - 1); };
  return texel(image, unfold(local[0]), unfold(local[1]), z - z % 6 + face.index(), reference);
}

uint32_t ChannelFilter::nearest(const TextureImage& image, const TexturePoint& point) const {
  const std::array<int, 3> size{image.width, image.height, image.depth};
  std::array<int, 3> at{};
  if (axes_ < 3) at[axes_] = point.layer;
  for (int axis = 0; axis < axes_; ++axis) {
    const Wrap wrap = stops_at_edge(wrap_[axis]) ? Wrap::ClampToEdge : wrap_[axis];
    at[axis] = wrap_texel(wrap, round_down(to_texels(point, axis, size[axis])), size[axis]);
  }
  return texel(image, at[0], at[1], at[2], point.reference);
}

inline float ChannelFilter::bilinear(const TextureImage& image, const Span& x, const Span& y, int z,
                                     float reference) const {
  const auto row = [&](int at) {
    return blend(real(texel(image, x.texels[0], at, z, reference)),
                 real(texel(image, x.texels[1], at, z, reference)), x.weight);
  };
  return blend(row(y.texels[0]), row(y.texels[1]), y.weight);
}

float ChannelFilter::linear(const TextureImage& image, const TexturePoint& point) const {
  const Span x = surround(point, 0, image.width);
  if (axes_ == 1) return bilinear(image, x, {{point.layer, point.layer}}, 0, point.reference);
  const Span y = surround(point, 1, image.height);
  if (axes_ == 2) return bilinear(image, x, y, point.layer, point.reference);
  const Span z = surround(point, 2, image.depth);
  return blend(bilinear(image, x, y, z.texels[0], point.reference),
               bilinear(image, x, y, z.texels[1], point.reference), z.weight);
}

uint32_t ChannelFilter::gather(const TextureImage& image, const TexturePoint& point, int corner) const {
  const int x = surround(point, 0, image.width).texels[corner == 1 || corner == 2 ? 1 : 0];
  const int y = surround(point, 1, image.height).texels[corner < 2 ? 1 : 0];
  return texel(image, x, y, point.layer, point.reference);
}

}  // namespace glfathom::raster
