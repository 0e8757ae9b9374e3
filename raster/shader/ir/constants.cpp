#include "raster/shader/ir/constants.h"

#include <algorithm>
#include <cstring>

namespace glfathom::raster::shader {
namespace {

Mat4 derive_matrix(uint32_t index, const FixedFunctionValues& values) {
  const uint32_t name = index / 2;
  const Mat4 matrix = name == kModelviewProjection ? values.projection * values.modelview
                      : name == kModelview         ? values.modelview
                      : name == kProjection        ? values.projection
                                                   : values.units[name - kTextureMatrix].matrix;
  return index % 2 == 0 ? matrix : inverse(matrix);
}

}  // namespace

uint32_t ConstantLayout::place(ConstantAddress first, uint32_t count) {
  for (const Run& run : runs_) {
    if (first >= run.first && first + count <= run.first + run.count)
      return run.destination + first - run.first;
  }
  // Copying a few unused words is cheaper than starting another run.
  constexpr uint32_t kMaxGap = 16;
  if (runs_.empty() || first < runs_.back().first ||
      first > runs_.back().first + runs_.back().count + kMaxGap) {
    runs_.push_back({first, 0, size_});
  }
  Run& run = runs_.back();
  run.count = first + count - run.first;
  size_ = run.destination + run.count;
  return run.destination + first - run.first;
}

void ConstantLayout::gather(const StageUniforms& uniforms, const FixedFunctionValues& values,
                            std::vector<uint32_t>& constants) const {
  constants.resize(size_);
  for (const Run& run : runs_) {
    const uint32_t source = run.first / kSourceWords;
    Mat4 matrix;
    std::span<const std::byte> bytes;
    if (source < kFixedValues) {
      bytes = std::as_bytes(uniforms.values[source - kStageStorage]);
    } else if (source == kFixedValues) {
      bytes = std::as_bytes(std::span(&values, 1));
    } else {
      matrix = derive_matrix(source - kDerivedMatrix, values);
      bytes = std::as_bytes(std::span(matrix.elements));
    }
    bytes = bytes.subspan(std::min<size_t>(run.first % kSourceWords * 4, bytes.size()));
    const size_t present = std::min<size_t>(run.count, bytes.size() / 4);
    uint32_t* destination = constants.data() + run.destination;
    if (present > 0) std::memcpy(destination, bytes.data(), present * 4);
    std::fill(destination + present, destination + run.count, 0);
  }
}

}  // namespace glfathom::raster::shader
