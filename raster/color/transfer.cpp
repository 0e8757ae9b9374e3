#include "raster/color/transfer.h"

#include <algorithm>
#include <bit>
#include <cmath>

#include "raster/color/kernels.h"
#include "raster/texture/lookup.h"

namespace glfathom::raster {
namespace {

class RowBuffer {
 public:
  RowBuffer(size_t rows, size_t width) : stride_(width + kLookupPadding), values_(rows * stride_) {}
  float* operator[](size_t row) { return &values_[row * stride_]; }
  uint32_t* bits(size_t row) { return reinterpret_cast<uint32_t*>((*this)[row]); }
  ColorRows color(size_t first) {
    return {(*this)[first], (*this)[first + 1], (*this)[first + 2], (*this)[first + 3]};
  }

 private:
  size_t stride_;
  std::vector<float> values_;
};

double centre(const AxisMapping& axis, int i) { return axis.start + (i + 0.5) * axis.step; }
int nearest_texel(const AxisMapping& axis, int i, int size) {
  return static_cast<int>(std::clamp(std::floor(centre(axis, i)), 0.0, size - 1.0));
}

void carry_undefined(const TextureImage& source, const Transfer& transfer, TextureImage& result) {
  if (!source.has_undefined()) return;
  const auto& [across, up, deep] = transfer.axes;
  const uint8_t channels = transfer.to.changed_by(kAllChannels);
  for (int z = 0; z < deep.size; ++z) {
    for (int y = 0; y < up.size; ++y) {
      const size_t first =
          source.index(0, nearest_texel(up, y, source.height), nearest_texel(deep, z, source.depth));
      for (int x = 0; x < across.size; ++x)
        result.undefined.push_back(source.undefined[first + nearest_texel(across, x, source.width)] &
                                   channels);
    }
  }
}

}  // namespace

TextureImage resample(const std::shared_ptr<const TextureImage>& source, const Transfer& transfer) {
  const auto& [across, up, deep] = transfer.axes;
  const bool is_scaled =
      std::ranges::any_of(transfer.axes, [](const AxisMapping& axis) { return std::abs(axis.step) != 1; });
  const Filter filter = is_scaled && !transfer.is_integer ? transfer.filter : Filter::Nearest;
  const TextureTarget target =
      deep.step == 1 || deep.step == 0 ? TextureTarget::Array2D : TextureTarget::Texture3D;
  const Texture texture(
      target,
      transfer.is_integer     ? TexelKind::Integer
      : transfer.decodes_srgb ? TexelKind::Srgb
                              : TexelKind::Float,
      {source},
      {filter, filter, MipmapFilter::None, {Wrap::ClampToEdge, Wrap::ClampToEdge, Wrap::ClampToEdge}});
  // The nearest texel is chosen here, where there is more precision.
  const auto coordinate = [&](const AxisMapping& axis, int i, int size) {
    return static_cast<float>(
        (filter == Filter::Nearest ? nearest_texel(axis, i, size) + 0.5 : centre(axis, i)) / size);
  };
  enum : uint8_t { kX, kY, kZ, kZeros, kOnes, kColor, kRowCount = kColor + 4 };
  RowBuffer rows(kRowCount, across.size);
  LookupBatch batch{.count = static_cast<size_t>(across.size)};
  batch.rows.fill(rows.bits(kZeros));
  for (int axis = 0; axis < 3; ++axis) batch.rows[kCoordinate + axis] = rows.bits(kX + axis);
  batch.rows[kWanted] = rows.bits(kOnes);
  std::fill_n(rows[kOnes], across.size, 1);
  for (int x = 0; x < across.size; ++x) rows[kX][x] = coordinate(across, x, source->width);

  TextureImage result(across.size, up.size, deep.size, transfer.to.storage());
  for (int z = 0; z < deep.size; ++z) {
    std::fill_n(rows[kZ], across.size,
                target == TextureTarget::Texture3D
                    ? coordinate(deep, z, source->depth)
                    : static_cast<float>(nearest_texel(deep, z, source->depth)));
    for (int y = 0; y < up.size; ++y) {
      std::fill_n(rows[kY], across.size, coordinate(up, y, source->height));
      look_up(&texture, {LookupKind::Lod, target}, batch,
              {rows.bits(kColor), rows.bits(kColor + 1), rows.bits(kColor + 2), rows.bits(kColor + 3)});
      color_kernels().pack(transfer.to, transfer.encodes_srgb, for_reading(rows.color(kColor)), batch.count,
                           result.at(result.index(0, y, z)));
    }
  }
  carry_undefined(*source, transfer, result);
  return result;
}

TextureImage resolve_samples(const TextureImage& source, const ColorFormat& format, int first, int samples,
                             bool converts_srgb) {
  if (format.is_integer()) samples = 1;
  TextureImage result(source.width, source.height, 1, source.storage);
  const auto width = static_cast<size_t>(source.width);
  RowBuffer rows(8, width);
  const ColorKernels& kernels = color_kernels();
  for (int y = 0; y < source.height; ++y) {
    for (int sample = 0; sample < samples; ++sample) {
      kernels.unpack(source.storage, converts_srgb, source.at(source.index(0, y, first + sample)), width,
                     rows.color(sample == 0 ? 0 : 4));
      for (size_t channel = 0; channel < 4 && sample > 0; ++channel) {
        const float scale = sample + 1 == samples ? 1 / static_cast<float>(samples) : 1;
        std::transform(rows[channel], rows[channel] + width, rows[4 + channel], rows[channel],
                       [scale](float sum, float more) { return (sum + more) * scale; });
      }
    }
    kernels.pack(format, converts_srgb, for_reading(rows.color(0)), width, result.at(result.index(0, y, 0)));
  }
  if (source.undefined.empty()) return result;
  result.undefined.resize(result.size());
  for (int sample = 0; sample < samples; ++sample) {
    for (size_t i = 0; i < result.size(); ++i)
      result.undefined[i] |= source.undefined[source.index(0, 0, first + sample) + i];
  }
  return result;
}

TextureImage next_mipmap_level(TextureTarget target, const std::shared_ptr<const TextureImage>& image,
                               const ColorFormat& format, bool converts_srgb) {
  const std::array<int, 3> larger{image->width, image->height, image->depth},
      smaller = next_level_size(target, *image);
  Transfer transfer{.filter = Filter::Linear,
                    .to = format,
                    .is_integer = format.is_integer(),
                    .decodes_srgb = converts_srgb,
                    .encodes_srgb = converts_srgb};
  for (int axis = 0; axis < 3; ++axis)
    transfer.axes[axis] = {smaller[axis], 0, 1.0 * larger[axis] / smaller[axis]};
  return resample(image, transfer);
}

}  // namespace glfathom::raster
