#include "raster/shader/run/machine.h"

#include <algorithm>
#include <bit>
#include <cfenv>
#include <cstring>
#include <vector>

#ifdef __SSE2__
#include <pmmintrin.h>
#include <cmath>
#include <utility>
#endif

#include "raster/shader/run/memory.h"
#include "raster/shader/run/scalar_functions.h"

namespace glfathom::raster::shader {
namespace {

struct alignas(64) LaneGroup {
  std::array<uint32_t, kLaneGroup> lanes;
};

// As wide as lets the registers stay in the first-level cache, within limits.
size_t groups_per_register(size_t registers, size_t total) {
  constexpr size_t kCacheGroups = size_t{24} * 1024 / sizeof(LaneGroup);
  const size_t widest = std::clamp<size_t>(kCacheGroups / registers, 8, 16);
  return std::clamp<size_t>((total + kLaneGroup - 1) / kLaneGroup, 1, widest);
}

// Each pixel of a quad gets the difference from the one named for it to the one `kStep` after that.
template <int kA, int kB, int kC, int kD, int kStep>
void subtract_in_quads(const uint32_t* source, size_t count, uint32_t* result) {
  using Quad = float __attribute__((vector_size(16)));
  for (size_t first = 0; first < count; first += 4) {
    Quad quad;
    std::memcpy(&quad, source + first, sizeof quad);
    quad = __builtin_shufflevector(quad, quad, kA + kStep, kB + kStep, kC + kStep, kD + kStep) -
           __builtin_shufflevector(quad, quad, kA, kB, kC, kD);
    std::memcpy(result + first, &quad, sizeof quad);
  }
}

bool is_all(const uint32_t* lanes, size_t count, uint32_t bits) {
  if (count == 0 || lanes[0] != bits) return count == 0;
  return std::memcmp(lanes, lanes + 1, (count - 1) * sizeof bits) == 0;
}

bool rounds(Op op) {
  return op <= Op::Divide || op == Op::SquareRoot || op == Op::Dot || op == Op::UniformDot;
}

// Seeds 1 and 2 choose opposite ways for every instruction, as do 3 and 4, and so on.
bool rounds_up(uint32_t seed, size_t position) {
  constexpr uint64_t kGoldenRatio = 0x9e3779b97f4a7c15;
  uint64_t hash = (uint64_t{(seed + 1) / 2} << 32 | position) * kGoldenRatio;
  hash = (hash ^ hash >> 29) * kGoldenRatio;
  return ((hash >> 63 ^ seed) & 1) != 0;
}

// As run_kernels, but each operation rounds up or down. A result that needs no rounding stays as it is.
const Instruction* run_rounding_otherwise(const Instruction* start, const Instruction* next,
                                          const Instruction* end, const Frame& frame, uint32_t seed) {
  for (; next != end; ++next) {
    if (rounds(next->op)) std::fesetround(rounds_up(seed, next - start) ? FE_UPWARD : FE_DOWNWARD);
    const bool was_run = run_kernels(next, next + 1, frame) != next;
    if (rounds(next->op)) std::fesetround(FE_TONEAREST);
    if (!was_run) break;
  }
  return next;
}

}  // namespace

#ifdef __SSE2__
FlushSubnormals::FlushSubnormals() : saved_(_mm_getcsr()) {
  _mm_setcsr(saved_ | _MM_FLUSH_ZERO_ON | _MM_DENORMALS_ZERO_ON);
}
FlushSubnormals::~FlushSubnormals() { _mm_setcsr(saved_); }
#else
FlushSubnormals::FlushSubnormals() = default;
FlushSubnormals::~FlushSubnormals() = default;
#endif

Machine::Machine(const Executable& executable, const ShaderInputs& inputs, size_t total, size_t least_width,
                 bool has_same_inputs)
    : executable_(executable), inputs_(inputs) {
  thread_local std::vector<LaneGroup> scratch;
  thread_local std::pair<const Executable*, size_t> last;
  size_t groups = std::max(groups_per_register(executable.register_count, total),
                           (least_width + kLaneGroup - 1) / kLaneGroup);
  const bool is_prepared = has_same_inputs && last.first == &executable && last.second >= groups;
  if (is_prepared) groups = last.second;
  last = {&executable, groups};
  const size_t needed = groups * executable.register_count + kLookupPadding / kLaneGroup;
  if (scratch.size() < needed) scratch.resize(needed);
  frame_ = {reinterpret_cast<uint32_t*>(scratch.data()), groups * kLaneGroup, std::min(total, kLaneGroup),
            inputs.constants.data()};
  if (is_prepared) return;
  execute(0, executable.body);
  if (groups == 1) return;
  for (const Register index : executable.broadcasts) fill(index, frame_[index][0]);
}

void Machine::fill(Register index, uint32_t bits) const {
  uint32_t* row = frame_[index];
  for (size_t lane = 0; lane < frame_.stride; lane += kLaneGroup) std::fill_n(row + lane, kLaneGroup, bits);
}

bool Machine::run(size_t count) {
  frame_.count = count;
  return execute(executable_.body, executable_.instructions.size());
}

bool Machine::execute(size_t first, size_t last) {
  const Instruction* start = executable_.instructions.data();
  const Instruction *next = start + first, *end = start + last;
  size_t steps = 0;
  const uint32_t seed = inputs_.rounding_seed;
  // Notes, and the code that only they need, must not stop a shader that rendering finishes.
  constexpr size_t kAllowanceForNotes = 8;
  const size_t budget = kStepBudget * (inputs_.notebook != nullptr ? kAllowanceForNotes : 1);
  while ((next = seed == 0 ? run_kernels(next, end, frame_)
                           : run_rounding_otherwise(start, next, end, frame_, seed)) != end) {
    if (next->op == Op::Skip) {
      next =
          is_all(frame_[next->operands[0]], frame_.count, next->limit) ? start + next->immediate : next + 1;
      continue;
    }
    if (next->op != Op::Repeat) {
      const size_t count = std::exchange(frame_.count, next->breadth == Breadth::All ? frame_.count : 1);
      steps += execute_by_lane(*next);
      frame_.count = count;
      if (next->breadth != Breadth::All) fill(next->result, frame_[next->result][0]);
      ++next;
      continue;
    }
    if (is_all(frame_[next->operands[0]], frame_.count, 0)) {
      ++next;
      continue;
    }
    const Instruction* top = start + next->immediate;
    steps += next - top + 1;
    if (steps > budget) return false;
    next = top;
  }
  return true;
}

// Returns the instruction's extra cost in steps.
size_t Machine::execute_by_lane(const Instruction& instruction) {
  uint32_t* result = frame_[instruction.result];
  switch (instruction.op) {
    case Op::Scalar: {
      const auto& in = instruction.operands;
      std::pair<uint64_t, uint64_t> last;
      for (size_t lane = 0; lane < frame_.count; ++lane) {
        const std::pair given{frame_[in[0]][lane] | uint64_t{frame_[in[1]][lane]} << 32,
                              frame_[in[2]][lane] | uint64_t{frame_[in[3]][lane]} << 32};
        result[lane] =
            lane > 0 && given == last
                ? result[lane - 1]
                : call_scalar(std::bit_cast<ScalarCall>(instruction.immediate), given.first, given.second);
        last = given;
      }
      break;
    }
    case Op::BlockLoad:
    case Op::BlockSize:
    case Op::Write:
    case Op::Atomic: access_block(instruction, frame_, inputs_, surroundings_.shared_memory); break;
    case Op::ImageSize:
    case Op::ImageAddress:
    case Op::ImageLoad:
    case Op::ImageWrite:
    case Op::ImageAtomic: access_image(instruction, frame_, inputs_, executable_); break;
    case Op::LoadVertex:
    case Op::LoadOutput:
    case Op::Store: move_vertex_words(instruction); break;
    case Op::Barrier: check_barrier(instruction); break;
    case Op::Note: take_note(instruction); return 0;
    case Op::Derivative: differentiate(instruction); break;
    case Op::Lookup:
      if (instruction.immediate == kSharedCall) return 0;
      look_up_texture(instruction);
      return 64;
    default: break;
  }
  return 8;
}

void Machine::differentiate(const Instruction& instruction) {
  const uint32_t* source = frame_[instruction.operands[0]];
  uint32_t* result = frame_[instruction.result];
  const bool is_along_y = (instruction.immediate & kAlongY) != 0;
  if ((instruction.immediate & kCoarse) == 0)
    return (is_along_y ? subtract_in_quads<0, 1, 0, 1, 2>
                       : subtract_in_quads<0, 0, 2, 2, 1>)(source, frame_.count, result);
  if (is_along_y) return subtract_in_quads<0, 0, 0, 0, 2>(source, frame_.count, result);
  (surroundings_.upper_rows_lead ? subtract_in_quads<2, 2, 2, 2, 1>
                                 : subtract_in_quads<0, 0, 0, 0, 1>)(source, frame_.count, result);
}

void Machine::look_up_texture(const Instruction& instruction) {
  const TextureCall& call = executable_.texture_calls[instruction.immediate];
  const uint32_t* samplers = frame_[call.sampler];
  for (size_t first = 0, last = 0; first < frame_.count; first = last) {
    last = call.candidates.size() == 1 ? frame_.count : first + 1;
    while (last < frame_.count && samplers[last] == samplers[first]) ++last;
    const Texture* texture = nullptr;
    for (const TextureCall::Candidate& candidate : call.candidates) {
      if (candidate.sampler == samplers[first] || call.candidates.size() == 1) {
        texture = inputs_.textures[candidate.texture].get();
      }
    }
    LookupBatch batch{
        .count = last - first,
        .is_in_quads = surroundings_.is_in_quads && first % 4 == 0,
        .undefined = surroundings_.undefined != nullptr ? surroundings_.undefined + first : nullptr};
    for (size_t i = 0; i < batch.rows.size(); ++i) batch.rows[i] = frame_[call.arguments[i]] + first;
    LookupResults results{};
    for (size_t i = 0; i < results.size(); ++i)
      results[i] = call.results[i] != 0 ? frame_[call.results[i]] + first : nullptr;
    look_up(texture, call.lookup, batch, results);
  }
}

// The immediate has become a row by now.
void Machine::move_vertex_words(const Instruction& instruction) {
  const uint32_t* numbers = frame_[instruction.operands[0]];
  for (size_t lane = 0; lane < frame_.count; ++lane) {
    if (instruction.op == Op::Store) {
      if (uint32_t* word = surroundings_.outputs.find(instruction.immediate, numbers[lane]))
        *word = frame_[instruction.operands[1]][lane];
      continue;
    }
    const uint32_t* word = instruction.op == Op::LoadVertex
                               ? surroundings_.corners.find(instruction.immediate, numbers[lane])
                               : surroundings_.outputs.find(instruction.immediate, numbers[lane]);
    uint32_t bits = 0;
    if (word != nullptr) std::memcpy(&bits, word, sizeof bits);  // the rows of vertices are floats
    frame_[instruction.result][lane] = bits;
  }
}

void Machine::take_note(const Instruction& instruction) {
  if (watched_ == nullptr || frame_[instruction.operands[0]][watched_lane_] == 0) return;
  const auto call = std::bit_cast<NoteCall>(instruction.immediate);
  std::array<uint32_t, kMaxOperands> storage{};
  const auto words = std::span(storage).first(instruction.operand_count - 1);
  for (size_t i = 0; i < words.size(); ++i) words[i] = frame_[instruction.operands[i + 1]][watched_lane_];
  if (call.needs_non_finite != 0) {
    const auto is_finite = [](uint32_t bits) { return std::isfinite(std::bit_cast<float>(bits)); };
    if (std::ranges::all_of(words, is_finite) || std::exchange(watched_->has_met_non_finite, true)) return;
  }
  if (call.continues == 0) {
    is_keeping_note_ = call.is_always_kept != 0 || watched_->notes.size() < Notebook::kMostNotes;
    if (is_keeping_note_) watched_->notes.push_back({call.site});
    watched_->is_cut |= !is_keeping_note_;
  }
  if (is_keeping_note_) std::ranges::copy(words, std::back_inserter(watched_->notes.back().words));
}

void Machine::check_barrier(const Instruction& instruction) {
  const uint32_t* mask = frame_[instruction.operands[0]];
  for (size_t first = 0; first < frame_.count; first += surroundings_.group_size) {
    const uint32_t* end = mask + std::min(first + surroundings_.group_size, frame_.count);
    has_diverged_ |= std::adjacent_find(mask + first, end, std::not_equal_to()) != end;
  }
}

}  // namespace glfathom::raster::shader
