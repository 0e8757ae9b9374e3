#include "raster/shader/run/memory.h"

#include <algorithm>
#include <bit>
#include <cstring>

#include "raster/shader/program.h"

namespace glfathom::raster::shader {
namespace {

template <typename T>
uint32_t combine_as(AtomicFunction function, uint32_t stored, uint32_t given) {
  const auto a = std::bit_cast<T>(stored), b = std::bit_cast<T>(given);
  if (function == AtomicFunction::Add)
    return std::is_integral_v<T> ? stored + given : std::bit_cast<uint32_t>(a + b);
  return (function == AtomicFunction::Minimum ? b < a : a < b) ? given : stored;
}

uint32_t combine(MemoryCall call, uint32_t stored, uint32_t given, uint32_t compared) {
  switch (call.function) {
    case AtomicFunction::And: return stored & given;
    case AtomicFunction::Or: return stored | given;
    case AtomicFunction::Xor: return stored ^ given;
    case AtomicFunction::Exchange: return given;
    case AtomicFunction::CompareAndSwap: return stored == compared ? given : stored;
    default: break;
  }
  const auto type = static_cast<ScalarType>(call.detail);
  return type == ScalarType::Float ? combine_as<float>(call.function, stored, given)
         : type == ScalarType::Int ? combine_as<int32_t>(call.function, stored, given)
                                   : combine_as<uint32_t>(call.function, stored, given);
}

uint32_t read_word(const std::byte* place) {
  uint32_t word = 0;
  if (place != nullptr) std::memcpy(&word, place, sizeof word);
  return word;
}

// Only for bytes that ShaderInputs::is_writable vouches for, or shared memory.
std::byte* writable(const std::byte* place) { return const_cast<std::byte*>(place); }
void write_word(const std::byte* place, uint32_t word) { std::memcpy(writable(place), &word, sizeof word); }

const std::byte* find_bytes(std::span<const std::byte> memory, uint64_t offset, size_t size) {
  return size != 0 && offset + size <= memory.size() ? &memory[offset] : nullptr;
}

uint32_t texel_number(const StorageImage& image, const std::array<uint32_t, 4>& at) {
  const auto [width, height, depth] = image.size;
  if (at[0] >= width || at[1] >= height || at[2] >= depth || at[3] >= image.samples) return ~0U;
  return ((at[2] * height + at[1]) * width + at[0]) * image.samples + at[3];
}

}  // namespace

void access_block(const Instruction& instruction, const Frame& frame, const ShaderInputs& inputs,
                  std::span<std::byte> shared_memory) {
  const auto call = std::bit_cast<MemoryCall>(instruction.immediate);
  const bool is_shared = call.block == MemoryCall::kSharedMemory;
  const std::span<const std::byte> memory = is_shared ? shared_memory : inputs.blocks[call.block].bytes;
  const auto operand = [&](size_t index) { return frame[instruction.operands[index]]; };
  uint32_t* result = frame[instruction.result];
  if (instruction.op == Op::BlockSize) {
    std::fill_n(result, (frame.count + kLaneGroup - 1) / kLaneGroup * kLaneGroup, memory.size());
    return;
  }
  if (instruction.op == Op::BlockLoad) {
    for (size_t lane = 0; lane < frame.count; ++lane)
      result[lane] = read_word(find_bytes(memory, operand(0)[lane], 4));
    return;
  }
  for (size_t lane = 0; lane < frame.count; ++lane) {
    const std::byte* place = operand(0)[lane] != 0 ? find_bytes(memory, operand(1)[lane], 4) : nullptr;
    const uint32_t stored = read_word(place), given = operand(2)[lane];
    if (place != nullptr && (is_shared || inputs.is_writable))
      write_word(place, instruction.op == Op::Write ? given : combine(call, stored, given, operand(3)[lane]));
    result[lane] = stored;
  }
}

void access_image(const Instruction& instruction, const Frame& frame, const ShaderInputs& inputs,
                  const Executable& executable) {
  static const StorageImage kUnbound;
  const auto call = std::bit_cast<MemoryCall>(instruction.immediate);
  const size_t first = instruction.op == Op::ImageWrite || instruction.op == Op::ImageAtomic ? 1 : 0;
  for (size_t lane = 0; lane < frame.count; ++lane) {
    const auto operand = [&](size_t index) { return frame[instruction.operands[first + index]][lane]; };
    const auto found = executable.images.find(operand(0));
    const StorageImage& image = found != executable.images.end() ? inputs.images[found->second] : kUnbound;
    const auto texel = [&] {
      const bool is_active = first == 0 || frame[instruction.operands[0]][lane] != 0;
      return is_active ? find_bytes(image.texels.bytes, uint64_t{operand(1)} * image.format.size(),
                                    image.format.size())
                       : nullptr;
    };
    uint32_t result = 0;
    if (instruction.op == Op::ImageSize) {
      result = call.detail < 3 ? image.size[call.detail] : image.samples;
    } else if (instruction.op == Op::ImageAddress) {
      result = texel_number(image, {operand(1), operand(2), operand(3), operand(4)});
    } else if (const std::byte* place = texel(); place == nullptr) {
      // A format with no alpha gives 1 there even outside the image, as in Mesa.
      if (instruction.op == Op::ImageLoad && image.format.size() != 0 && image.format.bits[call.detail] == 0)
        result = unpack_channel(image.format, nullptr, call.detail);
    } else if (instruction.op == Op::ImageLoad) {
      result = unpack_channel(image.format, place, call.detail);
    } else if (instruction.op == Op::ImageWrite) {
      if (inputs.is_writable)
        pack_texel(image.format, {operand(2), operand(3), operand(4), operand(5)}, writable(place));
    } else if (image.format.size() == sizeof result) {
      result = read_word(place);
      if (inputs.is_writable) write_word(place, combine(call, result, operand(2), operand(3)));
    }
    frame[instruction.result][lane] = result;
  }
}

}  // namespace glfathom::raster::shader
