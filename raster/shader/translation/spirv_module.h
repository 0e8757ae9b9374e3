// Walking the instructions of a valid SPIR-V module.
#pragma once

#include <spirv_cross_c.h>

#include <cstdint>
#include <span>

namespace glfathom::raster::shader {

// Gives `visit` each instruction's opcode and words.
template <typename Visit>
void for_each_instruction(std::span<uint32_t> words, const Visit& visit) {
  constexpr size_t kHeaderWords = 5;
  for (words = words.subspan(kHeaderWords); !words.empty();
       words = words.subspan(words[0] >> SpvWordCountShift))
    visit(static_cast<SpvOp>(words[0] & SpvOpCodeMask), words.first(words[0] >> SpvWordCountShift));
}

}  // namespace glfathom::raster::shader
