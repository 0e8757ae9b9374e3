#include "raster/buffers.h"

#include <bit>
#include <cmath>
#include <functional>
#include <stdexcept>

namespace glfathom::raster {
namespace {

uint32_t farthest(DepthFormat format) {
  switch (format) {
    case DepthFormat::Unorm16: return 0xffff;
    case DepthFormat::Unorm24: return 0xffffff;
    case DepthFormat::Unorm32: return 0xffffffff;
    case DepthFormat::Float32: break;
  }
  return std::bit_cast<uint32_t>(1.0F);
}

// Within [0, 1] a float's bits sort as its value does, so every format compares as integers.
uint32_t clamp_stored(DepthFormat format, uint32_t stored) {
  if (format == DepthFormat::Float32 && std::signbit(std::bit_cast<float>(stored))) return 0;
  return std::min(stored, farthest(format));
}

bool within(int value, int count) { return value >= 0 && value < count; }

Extent checked(Extent extent) {
  extent.samples = std::max(extent.samples, 1);
  if (!within(extent.width, kMaxTargetSize + 1) || !within(extent.height, kMaxTargetSize + 1) ||
      !within(extent.layers, kMaxLayers + 1) || extent.samples > kMaxSamples) {
    throw std::invalid_argument("a buffer is larger than 16384 x 16384 pixels, 65536 layers or 32 samples");
  }
  return extent;
}

}  // namespace

uint32_t encode_depth(DepthFormat format, double depth) {
  const double clamped = depth > 0 ? std::min(depth, 1.0) : 0.0;
  if (format == DepthFormat::Float32) return std::bit_cast<uint32_t>(static_cast<float>(clamped));
  return static_cast<uint32_t>(std::llrint(clamped * farthest(format)));
}

double decode_depth(DepthFormat format, uint32_t stored) {
  if (format == DepthFormat::Float32) return std::bit_cast<float>(stored);
  return static_cast<double>(stored) / farthest(format);
}

template <typename T>
SampleBuffer<T>::SampleBuffer(Extent extent, T fill)
    : extent_(checked(extent)),
      planes_(extent_.width, extent_.height, extent_.layers * extent_.samples, fill) {}

template <typename T>
int SampleBuffer<T>::plane_index(int layer, int sample) const {
  if (!within(layer, extent_.layers) || !within(sample, extent_.samples)) {
    throw std::out_of_range("a layer or sample lies outside its buffer");
  }
  return layer * extent_.samples + sample;
}

template <typename T>
int SampleBuffer<T>::plane_holding(SamplePosition position) const {
  if (!within(position.x, extent_.width) || !within(position.y, extent_.height)) {
    throw std::out_of_range("a pixel lies outside its buffer");
  }
  return plane_index(position.layer, position.sample);
}

template <typename T>
T SampleBuffer<T>::get(SamplePosition position) const {
  return planes_.get(plane_holding(position), position.x, position.y);
}

template <typename T>
void SampleBuffer<T>::set(SamplePosition position, T value) {
  planes_.set(plane_holding(position), position.x, position.y, value);
}

template <typename T>
std::vector<T> SampleBuffer<T>::plane(int layer, int sample) const {
  std::vector<T> values(static_cast<size_t>(extent_.width) * extent_.height);
  planes_.copy_rows(plane_index(layer, sample), extent_.width, extent_.height, values.data(),
                    std::identity());
  return values;
}

template class SampleBuffer<uint8_t>;
template class SampleBuffer<uint32_t>;

DepthBuffer::DepthBuffer(DepthFormat format, Extent extent, uint32_t fill)
    : SampleBuffer(extent, clamp_stored(format, fill)), format_(format) {}

void DepthBuffer::copy_depths(int layer, int sample, int columns, int rows, float* out) const {
  planes().copy_rows(plane_index(layer, sample), columns, rows, out, [format = format_](uint32_t stored) {
    return static_cast<float>(decode_depth(format, stored));
  });
}

void DepthBuffer::set(SamplePosition position, uint32_t stored) {
  SampleBuffer::set(position, clamp_stored(format_, stored));
}

}  // namespace glfathom::raster
