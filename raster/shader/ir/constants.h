// Where a pipeline's constants come from, and how they are gathered for a draw.
#pragma once

#include <cstdint>
#include <vector>

#include "raster/shader/pipeline.h"

namespace glfathom::raster::shader {

enum MatrixName : uint8_t { kModelview, kProjection, kModelviewProjection, kTextureMatrix /* + unit */ };

enum ConstantSource : uint8_t {
  kOwnStorage,    // the uniform storage of the stage that reads it; resolved when it is scheduled
  kStageStorage,  // + Stage
  kFixedValues = kStageStorage + kStageCount,
  kDerivedMatrix,  // + MatrixName * 2, + 1 for the inverse
};

// The source in the top byte and a word within it below.
using ConstantAddress = uint32_t;
inline constexpr uint32_t kSourceWords = 1U << 24;
constexpr ConstantAddress constant_address(uint32_t source, uint32_t word) {
  return source * kSourceWords + word;
}

class ConstantLayout {
 public:
  // Returns the index in ShaderInputs::constants of `count` consecutive words.
  uint32_t place(ConstantAddress first, uint32_t count);
  uint32_t size() const { return size_; }
  void gather(const StageUniforms& uniforms, const FixedFunctionValues& values,
              std::vector<uint32_t>& constants) const;

 private:
  struct Run {
    ConstantAddress first;
    uint32_t count, destination;
  };
  std::vector<Run> runs_;
  uint32_t size_ = 0;
};

}  // namespace glfathom::raster::shader
