#include "raster/shader/ir/graph.h"

#include <algorithm>
#include <array>
#include <bit>
#include <utility>

#include "raster/shader/run/kernels.h"
#include "raster/shader/run/scalar_functions.h"

namespace glfathom::raster::shader {
namespace {

constexpr size_t kMaxNodes = size_t{1} << 20;
constexpr Value kVacant = ~Value{0};
constexpr uint32_t kOneBits = std::bit_cast<uint32_t>(1.0F);

// Folding goes through the interpreter's own kernels, so the two cannot disagree.
uint32_t evaluate(Op op, std::span<const uint32_t> arguments, uint32_t immediate) {
  if (op == Op::Scalar) {
    return call_scalar(std::bit_cast<ScalarCall>(immediate), arguments[0] | uint64_t{arguments[1]} << 32,
                       arguments[2] | uint64_t{arguments[3]} << 32);
  }
  alignas(64) std::array<uint32_t, kMaxOperands * kLaneGroup> registers{};
  Instruction instruction{.op = op, .operand_count = static_cast<uint8_t>(arguments.size())};
  for (size_t i = 0; i < arguments.size(); ++i) {
    instruction.operands[i] = i;
    registers[i * kLaneGroup] = arguments[i];
  }
  run_kernels(&instruction, &instruction + 1,
              {.registers = registers.data(), .stride = kLaneGroup, .count = 1});
  return registers[0];
}

}  // namespace

Graph::Graph() : table_(256, kVacant) {
  constant(0);
  constant(~0U);
}

Value Graph::constant(uint32_t bits) { return add(Op::Constant, {}, bits); }

std::optional<uint32_t> Graph::bits(Value value) const {
  if (nodes_[value].op != Op::Constant) return std::nullopt;
  return nodes_[value].immediate;
}

Value Graph::unknown(const std::string& reason) {
  const size_t index = std::find(reasons_.begin(), reasons_.end(), reason) - reasons_.begin();
  if (index == reasons_.size()) reasons_.push_back(reason);
  return add(Op::Unknown, {}, index);
}

Value Graph::select(Value condition, Value if_true, Value if_false) {
  if (if_true == if_false || condition == kTrue) return if_true;
  if (condition == kFalse) return if_false;
  if (if_true == kTrue && if_false == kFalse) return condition;
  if (nodes_[if_true].op == Op::Pair || nodes_[if_false].op == Op::Pair) {
    const Value low_word = select(condition, low(if_true), low(if_false));
    return pair(low_word, select(condition, high(if_true), high(if_false)));
  }
  return add(Op::Select, {condition, if_true, if_false});
}

// Identities with `b` as the special operand. Like drivers, this takes x * 0 for 0.
std::optional<Value> Graph::simplify(Op op, Value a, Value b) {
  switch (op) {
    case Op::Add:
    case Op::Subtract:
    case Op::IntAdd:
    case Op::IntSubtract:
    case Op::Xor:
    case Op::ShiftLeft:
    case Op::ShiftRight:
    case Op::ShiftRightSigned:
      if (b == kZero) return a;
      break;
    case Op::Multiply:
    case Op::IntMultiply:
      if (b == kZero) return kZero;
      if (bits(b) == (op == Op::Multiply ? kOneBits : 1)) return a;
      break;
    case Op::Divide:
      if (bits(b) == kOneBits) return a;
      break;
    case Op::And:
    case Op::Or:
      if (a == b || b == (op == Op::And ? kTrue : kFalse)) return a;
      if (b == kTrue || b == kFalse) return b;
      break;
    default: break;
  }
  return std::nullopt;
}

std::optional<Value> Graph::fold(Op op, std::span<const Value> operands, uint32_t immediate) {
  const auto is_constant = [this](Value value) { return nodes_[value].op == Op::Constant; };
  if ((op <= Op::Dot || op == Op::Scalar) && std::all_of(operands.begin(), operands.end(), is_constant)) {
    std::array<uint32_t, kMaxOperands> arguments{};
    for (size_t i = 0; i < operands.size(); ++i) arguments[i] = nodes_[operands[i]].immediate;
    return constant(evaluate(op, std::span(arguments).first(operands.size()), immediate));
  }
  if (op == Op::Derivative && is_constant(operands[0])) return kZero;
  if (operands.size() != 2) return std::nullopt;
  if (const auto simpler = simplify(op, operands[0], operands[1])) return simpler;
  const bool commutes = op == Op::Add || op == Op::Multiply || op == Op::IntAdd || op == Op::IntMultiply ||
                        op == Op::And || op == Op::Or || op == Op::Xor;
  return commutes ? simplify(op, operands[1], operands[0]) : std::nullopt;
}

Value Graph::add(Op op, std::span<const Value> operands, uint32_t immediate) {
  if (const auto folded = fold(op, operands, immediate)) return *folded;
  if (nodes_.size() * 2 > table_.size()) grow_table();
  Value& entry = table_entry(op, operands, immediate);
  if (entry == kVacant) {
    // Of the loops that are open, an inner one has the higher number.
    uint32_t loop = 0;
    for (const Value operand : operands) loop = std::max(loop, nodes_[operand].loop);
    entry = append(op, operands, immediate, loop);
  }
  return entry;
}

Value Graph::add_ordered(Op op, std::span<const Value> operands, uint32_t immediate) {
  const Value value = append(op, operands, immediate, open_loop_);
  nodes_[value].is_ordered = true;
  return value;
}

Value Graph::append(Op op, std::span<const Value> operands, uint32_t immediate, uint32_t loop) {
  if (nodes_.size() >= kMaxNodes) throw CompileError("a shader of more than a million operations");
  nodes_.push_back({op, static_cast<uint8_t>(operands.size()), false, loop, immediate,
                    static_cast<uint32_t>(operands_.size())});
  operands_.insert(operands_.end(), operands.begin(), operands.end());
  return nodes_.size() - 1;
}

Value& Graph::table_entry(Op op, std::span<const Value> wanted, uint32_t immediate) {
  constexpr uint64_t kGoldenRatio = 0x9e3779b97f4a7c15;
  uint64_t hash = (uint64_t{immediate} << 8 | static_cast<uint8_t>(op)) * kGoldenRatio;
  for (const Value operand : wanted) hash = (std::rotl(hash, 23) ^ operand) * kGoldenRatio;
  for (size_t position = hash >> 40;; ++position) {
    Value& entry = table_[position & (table_.size() - 1)];
    if (entry == kVacant) return entry;
    if (nodes_[entry].op == op && nodes_[entry].immediate == immediate &&
        std::ranges::equal(operands(entry), wanted)) {
      return entry;
    }
  }
}

void Graph::grow_table() {
  const size_t size = std::bit_ceil(nodes_.size() * 4);
  for (const Value value : std::exchange(table_, std::vector<Value>(size, kVacant))) {
    if (value != kVacant) table_entry(nodes_[value].op, operands(value), nodes_[value].immediate) = value;
  }
}

uint32_t Graph::open_loop(Value entry) {
  loops_.push_back({.parent = open_loop_, .entry = entry});
  return open_loop_ = loops_.size() - 1;
}

Value Graph::phi(Value initial) { return append(Op::Phi, std::array{initial, initial}, 0, open_loop_); }

void Graph::set_next(Value phi, Value next) {
  // Phis are updated one after another, so one that feeds another is read beforehand.
  if (nodes_[next].op == Op::Phi) next = add(Op::Copy, {next});
  operands_[nodes_[phi].first_operand + 1] = next;
}

void Graph::close_loop(Value condition) {
  Loop& loop = loops_[open_loop_];
  loop.condition = nodes_[condition].op == Op::Phi ? add(Op::Copy, {condition}) : condition;
  loop.end = nodes_.size();
  open_loop_ = loop.parent;
}

Value Graph::loop_result(Value phi) { return append(Op::LoopResult, std::array{phi}, 0, open_loop_); }

}  // namespace glfathom::raster::shader
