// The interpreter's SIMD operations. They give the same bits on every instruction set.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <utility>

#include "raster/shader/ir/graph.h"

namespace glfathom::raster::shader {

inline constexpr size_t kLaneGroup = 16;  // registers hold a multiple of this many lanes
inline constexpr size_t kMaxOperands = 8;

using Register = uint16_t;

// Which lanes an instruction computes. To spread is to compute one group, and copy it to the rest.
enum class Breadth : uint8_t { All, OneGroup, Spread };

struct Instruction {
  Op op = Op::Copy;
  Breadth breadth = Breadth::All;
  uint8_t operand_count = 0;
  Register result = 0;
  uint32_t immediate = 0;  // as in the node, but an index into ShaderInputs or the executable where one fits
  uint32_t limit = 0;      // the greatest offset from there that a read of uniforms may have
  std::array<Register, kMaxOperands> operands{};
};

struct Frame {
  uint32_t* registers = nullptr;  // aligned to 64 bytes
  size_t stride = 0;
  size_t count = 0;  // lanes in use; kernels may also compute the rest of the last group
  const uint32_t* constants = nullptr;

  uint32_t* operator[](Register index) const { return registers + index * stride; }
};

// Runs instructions until `end` or one that is not a SIMD operation, and returns where it stopped.
const Instruction* run_kernels(const Instruction* next, const Instruction* end, const Frame& frame);

// Lane i's element is at byte `origin + id * stride`, modulo 2^64, where id is ids[i] or else i.
struct WordElements {
  const std::byte* data = nullptr;
  uint64_t origin = 0, stride = 0;
  const uint32_t* ids = nullptr;
};

// Copies the first four words of each element into four rows, for as many whole vectors as fit in
// `count`. Returns how many elements that was.
size_t deinterleave(const WordElements& elements, size_t count, const std::array<uint32_t*, 4>& rows);

std::pair<uint32_t, uint32_t> least_and_greatest(const uint32_t* ids, size_t count);

}  // namespace glfathom::raster::shader
