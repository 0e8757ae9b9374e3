// A stage as the interpreter runs it.
#pragma once

#include <array>
#include <cstdint>
#include <map>
#include <vector>

#include "raster/shader/run/kernels.h"
#include "raster/texture/lookup.h"

namespace glfathom::raster::shader {

struct TextureCall {
  struct Candidate {
    uint32_t sampler;  // the value that selects it
    uint32_t texture;  // in ShaderInputs::textures
  };
  Lookup lookup;
  std::array<Register, kLookupArgumentCount> arguments{};
  std::array<Register, 4> results{};  // for each channel; 0 for one that is not wanted
  Register sampler = 0;
  std::vector<Candidate> candidates;  // several when an array of samplers is indexed at run time
};

// In place of a call, for a channel that the instruction before has looked up with its own.
inline constexpr uint32_t kSharedCall = ~0U;

struct Executable {
  struct InputRegister {
    uint32_t input;  // in StageCode::inputs
    Register target;
  };

  // Those before `body` depend on no vertex or fragment, and run once for a batch.
  std::vector<Instruction> instructions;
  size_t body = 0;
  std::vector<Register> broadcasts;  // their results that the body reads

  std::vector<InputRegister> inputs;
  std::vector<Register> outputs;
  std::vector<TextureCall> texture_calls;
  std::map<uint32_t, uint32_t> images;  // from the value that selects each, to its place in ShaderInputs
  size_t register_count = 1;            // register 0 takes results that nothing reads
};

}  // namespace glfathom::raster::shader
