#include "raster/shader/translation/spirv_layout.h"

#include <algorithm>

#include "raster/shader/ir/graph.h"
#include "raster/shader/translation/spirv_module.h"

namespace glfathom::raster::shader {
namespace {

constexpr int kMaxBlockMembers = 100'000;
constexpr uint32_t kVec4Bytes = 16;

SpvOp op_of(std::span<const uint32_t> instruction) {
  return static_cast<SpvOp>(instruction[0] & SpvOpCodeMask);
}
bool is_array_op(SpvOp op) { return op == SpvOpTypeArray || op == SpvOpTypeRuntimeArray; }
uint32_t aligned(uint32_t bytes, uint32_t alignment) {
  return (bytes + alignment - 1) / alignment * alignment;
}
uint32_t value_at(const uint32_t* word) { return word != nullptr ? *word : 0; }

void rewrite(uint32_t* word, uint32_t value) {
  if (word != nullptr) *word = value;
}

[[noreturn]] void refuse_large_blocks() { throw CompileError("a program with over 100000 uniforms"); }

}  // namespace

SpirvLayout::SpirvLayout(std::span<uint32_t> words) {
  for_each_instruction(words, [&](SpvOp op, std::span<uint32_t> instruction) {
    if (op >= SpvOpTypeVoid && op <= SpvOpTypePipe) types_[instruction[1]].instruction = instruction;
    if (op == SpvOpConstant || op == SpvOpSpecConstant) types_[instruction[2]].instruction = instruction;
    if (op == SpvOpTypePointer && instruction[2] == SpvStorageClassStorageBuffer) {
      uint32_t id = instruction[3];
      while (!types_[id].instruction.empty() && is_array_op(op_of(types_[id].instruction)))
        id = types_[id].instruction[2];
      types_[id].is_storage = true;
    }
    if (op == SpvOpDecorate) {
      Type& type = types_[instruction[1]];
      if (instruction[2] == SpvDecorationArrayStride) type.array_stride = &instruction[3];
      type.is_block |= instruction[2] == SpvDecorationBlock || instruction[2] == SpvDecorationBufferBlock;
      type.is_storage |= instruction[2] == SpvDecorationBufferBlock;
    }
    if (op == SpvOpMemberDecorate) {
      Member& member = types_[instruction[1]].members[instruction[2]];
      if (instruction[3] == SpvDecorationOffset) member.offset = &instruction[4];
      if (instruction[3] == SpvDecorationMatrixStride) member.matrix_stride = &instruction[4];
      member.row_major |= instruction[3] == SpvDecorationRowMajor;
    }
    if (op == SpvOpTypePointer &&
        (instruction[2] == SpvStorageClassInput || instruction[2] == SpvStorageClassOutput))
      types_[instruction[3]].is_block = false;
  });
}

// A length that is computed from specialization constants counts as 1.
uint32_t SpirvLayout::length_of(const Type& array) const {
  if (op_of(array.instruction) != SpvOpTypeArray) return 1;
  const auto found = types_.find(array.instruction[3]);
  return found != types_.end() && found->second.instruction.size() > 3 ? found->second.instruction[3] : 1;
}

void SpirvLayout::describe(uint32_t id, const Member& member, KnownBlockMember known,
                           std::vector<KnownBlockMember>& list) const {
  if (list.size() > kMaxBlockMembers) refuse_large_blocks();
  const Type& type = types_.at(id);
  const auto part = [&](const std::string& suffix, uint32_t offset) {
    KnownBlockMember inner = known;
    inner.name += suffix;
    inner.offset = known.offset.value_or(0) + offset;
    return inner;
  };
  if (op_of(type.instruction) == SpvOpTypeStruct) {
    for (const auto& [index, inner] : type.members)
      describe(type.instruction[2 + index], inner,
               part("._m" + std::to_string(index), value_at(inner.offset)), list);
    if (type.members.empty()) list.push_back(known);
    return;
  }
  if (is_array_op(op_of(type.instruction))) {
    const uint32_t stride = value_at(type.array_stride);
    const SpvOp element = op_of(types_.at(type.instruction[2]).instruction);
    if (element == SpvOpTypeStruct || is_array_op(element)) {
      if (!known.top_level_array_stride) known.top_level_array_stride = stride;
      for (uint32_t i = 0; i < length_of(type); ++i)
        describe(type.instruction[2], member, part("[" + std::to_string(i) + "]", i * stride), list);
      return;
    }
    known.array_stride = stride;
  }
  known.matrix_stride = value_at(member.matrix_stride);
  known.row_major = member.row_major;
  list.push_back(std::move(known));
}

std::vector<KnownBlockMember> SpirvLayout::members(
    const std::function<std::string(uint32_t)>& block_name) const {
  std::vector<KnownBlockMember> list;
  for (const auto& [id, type] : types_) {
    if (type.is_block && !type.instruction.empty())
      describe(id, {}, {type.is_storage, block_name(id), block_name(id)}, list);
  }
  return list;
}

// GL 4.6, section 7.6.2.2.
SpirvLayout::Footprint SpirvLayout::place_by_std140(uint32_t id, const Member& member, int& budget) {
  if (--budget < 0) refuse_large_blocks();
  const Type& type = types_.at(id);
  const std::span<const uint32_t> words = type.instruction;
  const auto vector = [](uint32_t bytes, uint32_t count) {
    return Footprint{bytes * count, bytes * (count == 3 ? 4 : count)};
  };
  const auto array = [](Footprint element, uint32_t count, uint32_t* stride) {
    const uint32_t alignment = std::max(element.alignment, kVec4Bytes);
    rewrite(stride, aligned(element.size, alignment));
    return Footprint{aligned(element.size, alignment) * count, alignment};
  };
  switch (op_of(words)) {
    case SpvOpTypeInt:
    case SpvOpTypeFloat: return vector(std::max(words[2] / 8, 1U), 1);
    case SpvOpTypeVector: return vector(place_by_std140(words[2], member, budget).size, words[3]);
    case SpvOpTypeMatrix: {
      const uint32_t rows = types_.at(words[2]).instruction[3], columns = words[3];
      const uint32_t bytes = place_by_std140(words[2], member, budget).size / rows;
      return array(vector(bytes, member.row_major ? columns : rows), member.row_major ? rows : columns,
                   member.matrix_stride);
    }
    case SpvOpTypeArray:
    case SpvOpTypeRuntimeArray:
      return array(place_by_std140(words[2], member, budget), length_of(type), type.array_stride);
    case SpvOpTypeStruct: {
      Footprint whole{0, kVec4Bytes};
      for (const auto& [index, inner] : type.members) {
        const Footprint part = place_by_std140(words[2 + index], inner, budget);
        rewrite(inner.offset, aligned(whole.size, part.alignment));
        whole = {aligned(whole.size, part.alignment) + part.size, std::max(whole.alignment, part.alignment)};
      }
      return {aligned(whole.size, whole.alignment), whole.alignment};
    }
    default: return vector(4, 1);
  }
}

void SpirvLayout::force_std140() {
  int budget = kMaxBlockMembers;
  for (const auto& [id, type] : types_) {
    if (type.is_block && !type.instruction.empty()) place_by_std140(id, {}, budget);
  }
}

}  // namespace glfathom::raster::shader
