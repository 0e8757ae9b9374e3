// The intermediate form: a data-flow graph of 32-bit scalars. It has no branches, only selects and
// loops, and no operation can trap. So slicing is reachability, and a node belongs to the innermost
// loop that it depends on. Nodes are folded and shared as they are added. The exception is an ordered
// node, which touches memory that may change: it stays where it was added, and runs in its turn.
#pragma once

#include <cstdint>
#include <initializer_list>
#include <optional>
#include <span>
#include <stdexcept>
#include <string>
#include <vector>

namespace glfathom::raster::shader {

// Thrown for code that cannot be compiled. The text completes "depends on ...".
struct CompileError : std::runtime_error {
  using std::runtime_error::runtime_error;
};

using Value = uint32_t;  // a node's index
inline constexpr Value kZero = 0, kFalse = 0;
inline constexpr Value kTrue = 1;  // all bits set

enum class Op : uint8_t {
  // SIMD arithmetic: these fold when their operands are constant.
  Add,
  Subtract,
  Multiply,
  Divide,
  Minimum,
  Maximum,
  SquareRoot,
  Floor,
  RoundEven,
  Less,
  LessEqual,
  Equal,
  IntAdd,
  IntSubtract,
  IntMultiply,
  IntLess,
  IntEqual,
  And,
  Or,
  Xor,
  ShiftLeft,
  ShiftRight,
  ShiftRightSigned,
  FloatToInt,
  IntToFloat,
  Exp2,
  Log2,
  Sine,  // of operand 0 plus a number of quarter turns
  Select,
  Dot,  // a0 * b0 + a1 * b1 + ..., from the left; operands alternate
  // SIMD moves.
  Copy,
  Constant,        // immediate: the bits
  Uniform,         // immediate: a ConstantAddress
  UniformIndexed,  // the same plus operand 0; constant operands 1 and 2 give the array's first word and size
  UniformDot,      // a Dot with evenly spaced uniforms from that address; a last, constant operand is their
                   // spacing
                   // Run lane by lane.
  Scalar,          // immediate: a ScalarCall; operands: two 64-bit values, low word first
  BlockLoad,       // immediate: a MemoryCall; operand: a byte offset
  BlockSize,       // immediate: a MemoryCall
  Derivative,      // immediate: kAlongY and kCoarse
  Lookup,          // immediate: a texture Lookup; operands: its arguments, then the sampler
  LoadVertex,      // immediate: an input; operand: a corner of the batch's primitives
  Store,       // immediate: an output; operands: a column of the outputs (or none if negative), and the value
  LoadOutput,  // immediate: an output; operand: a column
  // The immediate of these is a MemoryCall. Those that write take the lanes' mask first.
  Write,         // operands: the mask, a byte offset, the value
  Atomic,        // likewise, and the value to compare with
  ImageSize,     // operand: the image. Channel 3 is the number of samples
  ImageAddress,  // operands: the image, x, y, z, the sample. Gives a texel's number, or all ones
  ImageLoad,     // operands: the image, the texel
  ImageWrite,    // operands: the mask, the image, the texel, four channels
  ImageAtomic,   // operands: the mask, the image, the texel, the value, the value to compare with
  Barrier,       // operand: the mask. Lanes run in step, so it only checks that a whole group arrives
  Note,          // immediate: a NoteCall; operands: the mask, and some words for a Notebook
  Repeat,        // only in scheduled code: jumps back while any lane is true
  Skip,          // likewise: jumps ahead if every lane of its operand equals its `limit`
  // Never run as they are.
  Input,       // immediate: the index of a stage input
  Unknown,     // immediate: the index of a reason; reads as zero
  Pair,        // a 64-bit value, low word first
  Phi,         // operands: the value in the first iteration, and in each later one
  LoopResult,  // a phi's value once its loop has ended
};
inline constexpr uint32_t kAlongY = 1, kCoarse = 2;

enum class AtomicFunction : uint8_t { Add, Minimum, Maximum, And, Or, Xor, Exchange, CompareAndSwap };

struct MemoryCall {
  static constexpr uint16_t kSharedMemory = 0xffff;

  uint16_t block = 0;  // or an image's TextureTarget
  AtomicFunction function = AtomicFunction::Add;
  uint8_t detail = 0;  // an atomic operation's ScalarType, or a channel
};

// A note of many words takes several nodes.
struct NoteCall {
  uint32_t site : 29;
  uint32_t continues : 1, is_always_kept : 1, needs_non_finite : 1;
};

struct Node {
  Op op = Op::Constant;
  uint8_t operand_count = 0;
  bool is_ordered = false;
  uint32_t loop = 0;  // 0 is outside every loop
  uint32_t immediate = 0;
  uint32_t first_operand = 0;
};

// The body runs once, then again while `condition` holds in any lane.
struct Loop {
  uint32_t parent = 0;
  Value entry = kTrue;  // the lanes that enter; with none, the body changes nothing
  Value condition = kFalse;
  Value end = 0;  // the first node made after the loop closed
};

class Graph {
 public:
  Graph();

  Value constant(uint32_t bits);
  Value add(Op op, std::span<const Value> operands, uint32_t immediate = 0);
  Value add(Op op, std::initializer_list<Value> operands, uint32_t immediate = 0) {
    return add(op, std::span(operands.begin(), operands.size()), immediate);
  }
  Value add_ordered(Op op, std::span<const Value> operands, uint32_t immediate = 0);
  Value add_ordered(Op op, std::initializer_list<Value> operands, uint32_t immediate = 0) {
    return add_ordered(op, std::span(operands.begin(), operands.size()), immediate);
  }
  Value unknown(const std::string& reason);
  Value select(Value condition, Value if_true, Value if_false);
  Value both(Value a, Value b) { return add(Op::And, {a, b}); }
  Value either(Value a, Value b) { return add(Op::Or, {a, b}); }
  Value invert(Value a) { return add(Op::Xor, {a, kTrue}); }

  // Any 32-bit value also serves as a 64-bit one whose high word is zero.
  Value pair(Value low, Value high) { return high == kZero ? low : add(Op::Pair, {low, high}); }
  Value low(Value value) const { return nodes_[value].op == Op::Pair ? operands(value)[0] : value; }
  Value high(Value value) const { return nodes_[value].op == Op::Pair ? operands(value)[1] : kZero; }

  uint32_t open_loop(Value entry);
  Value phi(Value initial);
  void set_next(Value phi, Value next);
  void close_loop(Value condition);
  Value loop_result(Value phi);

  size_t size() const { return nodes_.size(); }
  const Node& operator[](Value value) const { return nodes_[value]; }
  std::span<const Value> operands(Value value) const {
    return {operands_.data() + nodes_[value].first_operand, nodes_[value].operand_count};
  }
  std::optional<uint32_t> bits(Value value) const;  // of a constant
  const std::vector<Loop>& loops() const { return loops_; }
  const std::string& reason(Value unknown) const { return reasons_[nodes_[unknown].immediate]; }

 private:
  std::optional<Value> fold(Op op, std::span<const Value> operands, uint32_t immediate);
  std::optional<Value> simplify(Op op, Value a, Value b);
  Value append(Op op, std::span<const Value> operands, uint32_t immediate, uint32_t loop);
  Value& table_entry(Op op, std::span<const Value> operands, uint32_t immediate);
  void grow_table();

  std::vector<Node> nodes_;
  std::vector<Value> operands_;
  std::vector<Value> table_;  // open addressing, for finding equal nodes
  std::vector<Loop> loops_{1};
  std::vector<std::string> reasons_;
  uint32_t open_loop_ = 0;
};

}  // namespace glfathom::raster::shader
