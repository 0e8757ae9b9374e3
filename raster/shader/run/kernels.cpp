#include "raster/shader/run/kernels.h"

#include <algorithm>
#include <cstring>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "raster/shader/run/kernels.cpp"
#include <hwy/foreach_target.h>
// Must follow foreach_target.h.
#include "raster/shader/run/transcendental-inl.h"

HWY_BEFORE_NAMESPACE();
namespace glfathom::raster::shader::HWY_NAMESPACE {
namespace {

HWY_INLINE Floats round_down(Floats x) {
  const Floats nearest = round_even(x);
  return hn::IfThenElse(x < nearest, nearest - hn::Set(kFloat, 1), nearest);
}

// If one operand is NaN, the other is the result.
HWY_INLINE Floats prefer(hn::Mask<decltype(kFloat)> second_wins, Floats first, Floats second) {
  return hn::IfThenElse(hn::Or(second_wins, hn::IsNaN(first)), second, first);
}

template <Op kOp>
HWY_INLINE auto compute(Words a, Words b) {
  [[maybe_unused]] const Floats x = hn::BitCast(kFloat, a), y = hn::BitCast(kFloat, b);
  [[maybe_unused]] const Ints i = hn::BitCast(kInt, a), j = hn::BitCast(kInt, b);
  [[maybe_unused]] const Words shift = b & hn::Set(kWord, 31);
  if constexpr (kOp == Op::Add) return x + y;
  if constexpr (kOp == Op::Subtract) return x - y;
  if constexpr (kOp == Op::Multiply) return x * y;
  if constexpr (kOp == Op::Divide) return x / y;
  if constexpr (kOp == Op::Minimum) return prefer(y < x, x, y);
  if constexpr (kOp == Op::Maximum) return prefer(x < y, x, y);
  if constexpr (kOp == Op::SquareRoot) return hn::Sqrt(x);
  if constexpr (kOp == Op::Floor) return round_down(x);
  if constexpr (kOp == Op::RoundEven) return round_even(x);
  if constexpr (kOp == Op::Less) return hn::VecFromMask(kFloat, x < y);
  if constexpr (kOp == Op::LessEqual) return hn::VecFromMask(kFloat, x <= y);
  if constexpr (kOp == Op::Equal) return hn::VecFromMask(kFloat, x == y);
  if constexpr (kOp == Op::IntAdd) return a + b;
  if constexpr (kOp == Op::IntSubtract) return a - b;
  if constexpr (kOp == Op::IntMultiply) return a * b;
  if constexpr (kOp == Op::IntLess) return hn::VecFromMask(kInt, i < j);
  if constexpr (kOp == Op::IntEqual) return hn::VecFromMask(kInt, i == j);
  if constexpr (kOp == Op::And) return a & b;
  if constexpr (kOp == Op::Or) return a | b;
  if constexpr (kOp == Op::Xor) return a ^ b;
  if constexpr (kOp == Op::ShiftLeft) return a << shift;
  if constexpr (kOp == Op::ShiftRight) return a >> shift;
  if constexpr (kOp == Op::ShiftRightSigned) return i >> hn::BitCast(kInt, shift);
  if constexpr (kOp == Op::FloatToInt) return truncate(x);
  if constexpr (kOp == Op::IntToFloat) return hn::ConvertTo(kFloat, i);
  if constexpr (kOp == Op::Exp2) return exp2(x);
  if constexpr (kOp == Op::Log2) return log2(x);
  if constexpr (kOp == Op::Sine) return sine(x, j);
  if constexpr (kOp == Op::Copy) return a;
}

// A whole group in each round, which halves the loop's own work where a vector is half of one.
template <typename Visit>
HWY_INLINE void for_each_vector(size_t count, const Visit& visit) {
  for (size_t group = 0; group < count; group += kLaneGroup) {
#pragma GCC unroll 2
    for (size_t i = 0; i < kLaneGroup; i += hn::Lanes(kWord)) visit(group + i);
  }
}

template <Op kOp>
HWY_INLINE void map(const Instruction& instruction, const Frame& frame) {
  const uint32_t* a = frame[instruction.operands[0]];
  const uint32_t* b = frame[instruction.operands[1]];
  uint32_t* result = frame[instruction.result];
  for_each_vector(
      frame.count, [&](size_t i) HWY_ATTR __attribute__((always_inline)) {
        const auto value = compute<kOp>(hn::Load(kWord, a + i), hn::Load(kWord, b + i));
        hn::Store(hn::BitCast(kWord, value), kWord, result + i);
      });
}

HWY_INLINE void choose(const Instruction& instruction, const Frame& frame) {
  const uint32_t* condition = frame[instruction.operands[0]];
  const uint32_t* if_true = frame[instruction.operands[1]];
  const uint32_t* if_false = frame[instruction.operands[2]];
  uint32_t* result = frame[instruction.result];
  for_each_vector(
      frame.count, [&](size_t i) HWY_ATTR __attribute__((always_inline)) {
        const Words mask = hn::Load(kWord, condition + i);
        const Words value =
            (mask & hn::Load(kWord, if_true + i)) | hn::AndNot(mask, hn::Load(kWord, if_false + i));
        hn::Store(value, kWord, result + i);
      });
}

HWY_INLINE Floats product(const uint32_t* a, const uint32_t* b) {
  return hn::BitCast(kFloat, hn::Load(kWord, a)) * hn::BitCast(kFloat, hn::Load(kWord, b));
}

template <size_t kTerms>
HWY_INLINE void dot(const Instruction& instruction, const Frame& frame) {
  const auto& in = instruction.operands;
  const uint32_t *a0 = frame[in[0]], *b0 = frame[in[1]], *a1 = frame[in[2]], *b1 = frame[in[3]];
  const uint32_t *a2 = frame[in[4]], *b2 = frame[in[5]], *a3 = frame[in[6]], *b3 = frame[in[7]];
  uint32_t* result = frame[instruction.result];
  for_each_vector(
      frame.count, [&](size_t i) HWY_ATTR __attribute__((always_inline)) {
        Floats sum = product(a0 + i, b0 + i) + product(a1 + i, b1 + i);
        if (kTerms > 2) sum += product(a2 + i, b2 + i);
        if (kTerms > 3) sum += product(a3 + i, b3 + i);
        hn::Store(hn::BitCast(kWord, sum), kWord, result + i);
      });
}

template <size_t kTerms>
HWY_INLINE void uniform_dot(const Instruction& instruction, const Frame& frame) {
  const uint32_t* uniforms = frame.constants + instruction.immediate;
  const size_t spacing = instruction.limit / (kTerms - 1);
  const uint32_t* rows[kTerms];
  Floats factors[kTerms];
#pragma GCC unroll 4
  for (size_t term = 0; term < kTerms; ++term) {
    rows[term] = frame[instruction.operands[term]];
    factors[term] = hn::BitCast(kFloat, hn::Set(kWord, uniforms[term * spacing]));
  }
  uint32_t* result = frame[instruction.result];
  for_each_vector(
      frame.count, [&](size_t i) HWY_ATTR __attribute__((always_inline)) {
        Floats sum = factors[0] * hn::BitCast(kFloat, hn::Load(kWord, rows[0] + i));
#pragma GCC unroll 4
        for (size_t term = 1; term < kTerms; ++term) {
          sum += factors[term] * hn::BitCast(kFloat, hn::Load(kWord, rows[term] + i));
        }
        hn::Store(hn::BitCast(kWord, sum), kWord, result + i);
      });
}

HWY_INLINE void fill(uint32_t* result, uint32_t bits, size_t count) {
  for (size_t i = 0; i < count; i += hn::Lanes(kWord)) hn::Store(hn::Set(kWord, bits), kWord, result + i);
}

HWY_INLINE void gather(const Instruction& instruction, const Frame& frame) {
  const uint32_t* offsets = frame[instruction.operands[0]];
  const uint32_t* base = frame.constants + instruction.immediate;
  const Words limit = hn::Set(kWord, instruction.limit);
  uint32_t* result = frame[instruction.result];
  for_each_vector(
      frame.count, [&](size_t i) HWY_ATTR __attribute__((always_inline)) {
        const Ints offset = hn::BitCast(kInt, hn::Min(hn::Load(kWord, offsets + i), limit));
        hn::Store(hn::GatherIndex(kWord, base, offset), kWord, result + i);
      });
}

const Instruction* run(const Instruction* next, const Instruction* end, const Frame& shared_frame) {
  Frame frame = shared_frame;  // a copy, which stores cannot alias
  const size_t count = frame.count;
  for (; next != end; ++next) {
    const Instruction& in = *next;
    frame.count = in.breadth == Breadth::All ? count : 1;
    switch (in.op) {
      case Op::Add: map<Op::Add>(in, frame); break;
      case Op::Subtract: map<Op::Subtract>(in, frame); break;
      case Op::Multiply: map<Op::Multiply>(in, frame); break;
      case Op::Divide: map<Op::Divide>(in, frame); break;
      case Op::Minimum: map<Op::Minimum>(in, frame); break;
      case Op::Maximum: map<Op::Maximum>(in, frame); break;
      case Op::SquareRoot: map<Op::SquareRoot>(in, frame); break;
      case Op::Floor: map<Op::Floor>(in, frame); break;
      case Op::RoundEven: map<Op::RoundEven>(in, frame); break;
      case Op::Less: map<Op::Less>(in, frame); break;
      case Op::LessEqual: map<Op::LessEqual>(in, frame); break;
      case Op::Equal: map<Op::Equal>(in, frame); break;
      case Op::IntAdd: map<Op::IntAdd>(in, frame); break;
      case Op::IntSubtract: map<Op::IntSubtract>(in, frame); break;
      case Op::IntMultiply: map<Op::IntMultiply>(in, frame); break;
      case Op::IntLess: map<Op::IntLess>(in, frame); break;
      case Op::IntEqual: map<Op::IntEqual>(in, frame); break;
      case Op::And: map<Op::And>(in, frame); break;
      case Op::Or: map<Op::Or>(in, frame); break;
      case Op::Xor: map<Op::Xor>(in, frame); break;
      case Op::ShiftLeft: map<Op::ShiftLeft>(in, frame); break;
      case Op::ShiftRight: map<Op::ShiftRight>(in, frame); break;
      case Op::ShiftRightSigned: map<Op::ShiftRightSigned>(in, frame); break;
      case Op::FloatToInt: map<Op::FloatToInt>(in, frame); break;
      case Op::IntToFloat: map<Op::IntToFloat>(in, frame); break;
      case Op::Exp2: map<Op::Exp2>(in, frame); break;
      case Op::Log2: map<Op::Log2>(in, frame); break;
      case Op::Sine: map<Op::Sine>(in, frame); break;
      case Op::Copy: map<Op::Copy>(in, frame); break;
      case Op::Select: choose(in, frame); break;
      case Op::Dot:
        if (in.operand_count == 8) dot<4>(in, frame);
        if (in.operand_count == 6) dot<3>(in, frame);
        if (in.operand_count == 4) dot<2>(in, frame);
        break;
      case Op::UniformDot:
        if (in.operand_count == 4) uniform_dot<4>(in, frame);
        if (in.operand_count == 3) uniform_dot<3>(in, frame);
        if (in.operand_count == 2) uniform_dot<2>(in, frame);
        break;
      case Op::Constant: fill(frame[in.result], in.immediate, frame.count); break;
      case Op::Uniform: fill(frame[in.result], frame.constants[in.immediate], frame.count); break;
      case Op::UniformIndexed: gather(in, frame); break;
      default: return next;
    }
    if (in.breadth == Breadth::Spread) fill(frame[in.result], frame[in.result][0], count);
  }
  return end;
}

#if HWY_TARGET != HWY_SCALAR && !HWY_HAVE_SCALABLE
// Loads elements as the 128-bit blocks of a vector, four elements apart.
template <class Tag>
HWY_INLINE hn::Vec<Tag> load_blocks(Tag tag, const WordElements& elements, size_t lane) {
  if constexpr (hn::MaxLanes(Tag()) <= 4) {
    const size_t id = elements.ids != nullptr ? elements.ids[lane] : lane;
    hn::Vec<Tag> block;
    std::memcpy(&block, elements.data + (elements.origin + id * elements.stride), sizeof block);
    return block;
  } else {
    const hn::Half<Tag> half;
    return hn::Combine(tag, load_blocks(half, elements, lane + hn::Lanes(half)),
                       load_blocks(half, elements, lane));
  }
}
#endif

size_t split([[maybe_unused]] const WordElements& shared_elements, [[maybe_unused]] size_t count,
             [[maybe_unused]] std::array<uint32_t*, 4> rows) {
  size_t i = 0;
#if HWY_TARGET != HWY_SCALAR && !HWY_HAVE_SCALABLE
  const WordElements elements = shared_elements;
  const hn::RepartitionToWide<decltype(kWord)> pairs;
  for (; i + hn::Lanes(kWord) <= count; i += hn::Lanes(kWord)) {
    const Words a = load_blocks(kWord, elements, i), b = load_blocks(kWord, elements, i + 1);
    const Words c = load_blocks(kWord, elements, i + 2), d = load_blocks(kWord, elements, i + 3);
    const auto xy_ab = hn::BitCast(pairs, hn::InterleaveLower(kWord, a, b));
    const auto xy_cd = hn::BitCast(pairs, hn::InterleaveLower(kWord, c, d));
    const auto zw_ab = hn::BitCast(pairs, hn::InterleaveUpper(kWord, a, b));
    const auto zw_cd = hn::BitCast(pairs, hn::InterleaveUpper(kWord, c, d));
    hn::Store(hn::BitCast(kWord, hn::InterleaveLower(pairs, xy_ab, xy_cd)), kWord, rows[0] + i);
    hn::Store(hn::BitCast(kWord, hn::InterleaveUpper(pairs, xy_ab, xy_cd)), kWord, rows[1] + i);
    hn::Store(hn::BitCast(kWord, hn::InterleaveLower(pairs, zw_ab, zw_cd)), kWord, rows[2] + i);
    hn::Store(hn::BitCast(kWord, hn::InterleaveUpper(pairs, zw_ab, zw_cd)), kWord, rows[3] + i);
  }
#endif
  return i;
}

std::pair<uint32_t, uint32_t> bounds(const uint32_t* ids, size_t count) {
  Words least = hn::Set(kWord, ids[0]), greatest = least;
  size_t i = 0;
  for (; i + hn::Lanes(kWord) <= count; i += hn::Lanes(kWord)) {
    least = hn::Min(least, hn::LoadU(kWord, ids + i));
    greatest = hn::Max(greatest, hn::LoadU(kWord, ids + i));
  }
  std::pair result{hn::GetLane(hn::MinOfLanes(kWord, least)), hn::GetLane(hn::MaxOfLanes(kWord, greatest))};
  for (; i < count; ++i) result = {std::min(result.first, ids[i]), std::max(result.second, ids[i])};
  return result;
}

}  // namespace
}  // namespace glfathom::raster::shader::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace glfathom::raster::shader {

HWY_EXPORT(run);
HWY_EXPORT(split);
HWY_EXPORT(bounds);

const Instruction* run_kernels(const Instruction* next, const Instruction* end, const Frame& frame) {
  return HWY_DYNAMIC_DISPATCH(run)(next, end, frame);
}

size_t deinterleave(const WordElements& elements, size_t count, const std::array<uint32_t*, 4>& rows) {
  return HWY_DYNAMIC_DISPATCH(split)(elements, count, rows);
}

std::pair<uint32_t, uint32_t> least_and_greatest(const uint32_t* ids, size_t count) {
  return HWY_DYNAMIC_DISPATCH(bounds)(ids, count);
}

}  // namespace glfathom::raster::shader
#endif
