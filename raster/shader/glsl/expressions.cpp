// Expressions: order of evaluation, assignment, and whatever else has an effect.
#include <algorithm>

#include "raster/shader/fixed/state_values.h"
#include "raster/shader/glsl/lowering.h"
#include "raster/shader/glsl/operations.h"
#include "raster/shader/glsl/source.h"
#include "raster/shader/ir/precision.h"

namespace glfathom::raster::shader {
namespace {

using namespace glslang;

bool is_access(TOperator op) { return op >= EOpIndexDirect && op <= EOpVectorSwizzle; }
int constant_index(const TIntermNode& node) {
  return node.getAsConstantUnion()->getConstArray()[0].getIConst();
}
ValueType shape_of(const TIntermTyped& node) {
  return node.isStruct() ? ValueType() : value_type(node.getType());
}

// The operator inside a compound assignment, or EOpNull.
TOperator assigned_operator(TOperator op) {
  switch (op) {
    case EOpAddAssign: return EOpAdd;
    case EOpSubAssign: return EOpSub;
    case EOpMulAssign:
    case EOpVectorTimesScalarAssign:
    case EOpMatrixTimesScalarAssign: return EOpMul;
    case EOpVectorTimesMatrixAssign: return EOpVectorTimesMatrix;
    case EOpMatrixTimesMatrixAssign: return EOpMatrixTimesMatrix;
    case EOpDivAssign: return EOpDiv;
    case EOpModAssign: return EOpMod;
    case EOpAndAssign: return EOpAnd;
    case EOpInclusiveOrAssign: return EOpInclusiveOr;
    case EOpExclusiveOrAssign: return EOpExclusiveOr;
    case EOpLeftShiftAssign: return EOpLeftShift;
    case EOpRightShiftAssign: return EOpRightShift;
    default: return EOpNull;
  }
}

// How many of a built-in function's last parameters are `out`.
size_t out_parameter_count(TOperator op) {
  if (op == EOpUMulExtended || op == EOpIMulExtended) return 2;
  return op == EOpModf || op == EOpFrexp || op == EOpAddCarry || op == EOpSubBorrow ? 1 : 0;
}

Numbers apply_in_half_precision(Call call) {
  const TOperator op = call.op;
  const bool compares = (op >= EOpEqual && op <= EOpGreaterThanEqual) || op == EOpStep;
  for (size_t i = 0; compares && i < call.arguments.size(); ++i)
    call.arguments[i] = rounded_to_half(call.arguments[i]);
  const bool only_moves =
      (op > EOpConstructGuardStart && op < EOpConstructGuardEnd) || op == EOpNegative || op == EOpAbs;
  return compares || only_moves ? apply_operation(call) : with_unknown_precision(apply_operation(call));
}

}  // namespace

// An operation has the highest precision of its operands (GLSL ES 3.20, section 4.7.3).
bool Lowering::is_half_precision(const Arguments& operands) const {
  TPrecisionQualifier highest = unit_->lost_precision ? EpqMedium : EpqNone;
  for (const Typed* operand : operands)
    highest = std::max<TPrecisionQualifier>(highest, operand->getQualifier().precision);
  return highest == EpqLow || highest == EpqMedium;
}

Numbers Lowering::unknown(const Typed& node, const std::string& reason) {
  Numbers result;
  for (const Leaf& leaf : leaves(type_of(node)))
    result.push_back({&graph_, graph_.unknown(reason), leaf.type});
  return result;
}

// A scalar, vector or matrix always comes back with the components that its type promises.
Numbers Lowering::evaluate(const Typed& node) {
  const Nesting nesting(*this);
  Numbers result = evaluate_unchecked(node);
  if (node.isArray() || node.isStruct() || node.getBasicType() == EbtVoid) return result;
  const ValueType shape = value_type(node.getType());
  if (result.size() != size_t{shape.rows} * shape.columns) {
    return unknown(node, "an operation that is not modelled, on line " + std::to_string(node.getLoc().line));
  }
  return result;
}

Numbers Lowering::evaluate_unchecked(const Typed& node) {
  if (const auto* constant = node.getAsConstantUnion()) {
    return constant_values(graph_, constant->getConstArray(), type_of(node));
  }
  if (const auto* symbol = node.getAsSymbolNode()) return memory_.load(variable(*symbol));
  if (const auto* selection = node.getAsSelectionNode()) return evaluate_selection(*selection);
  if (const auto* binary = node.getAsBinaryNode()) return evaluate_binary(*binary);
  if (const auto* unary = node.getAsUnaryNode()) return evaluate_call(*unary, {unary->getOperand()});
  const auto* aggregate = node.getAsAggregate();
  if (aggregate == nullptr) return {};
  Arguments arguments;
  for (const TIntermNode* child : aggregate->getSequence()) {
    if (child != nullptr && child->getAsTyped() != nullptr) arguments.push_back(child->getAsTyped());
  }
  if (aggregate->getOp() == EOpFunctionCall) return call_function(aggregate->getName().c_str(), arguments);
  return evaluate_call(*aggregate, arguments);
}

Place Lowering::locate(const Typed& node) {
  const Nesting nesting(*this);
  if (const auto* symbol = node.getAsSymbolNode()) return variable(*symbol);
  const auto* access = node.getAsBinaryNode();
  if (access == nullptr || !is_access(access->getOp())) {
    Numbers value = evaluate(node);
    value.resize(leaves(type_of(node)).size(), {&graph_});
    return {.space = Place::Temporary,
            .type = &type_of(node),
            .temporary = std::make_shared<const Numbers>(std::move(value))};
  }
  if (access->getOp() == EOpIndexDirectStruct) return locate_member(*access);
  Place base = locate(*access->getLeft());
  if (access->getOp() != EOpVectorSwizzle)
    return memory_.element(std::move(base), evaluate(*access->getRight())[0]);
  std::vector<uint32_t> components;
  for (const TIntermNode* component : access->getRight()->getAsAggregate()->getSequence()) {
    components.push_back(constant_index(*component));
  }
  return Memory::swizzle(std::move(base), std::move(components));
}

Place Lowering::locate_member(const TIntermBinary& node) {
  const Typed& base = *node.getLeft();
  const TType& member = *(*base.getType().getStruct())[constant_index(*node.getRight())].type;
  const std::string name = original_name(member.getFieldName().c_str());
  const auto* symbol = base.getAsSymbolNode();
  // The members of a nameless built-in block are variables of their own, as in older versions.
  if (symbol != nullptr && IsAnonymous(symbol->getName()) && name.starts_with("gl_")) {
    return global(name, member, symbol->getQualifier());
  }
  return memory_.member(locate(base), name);
}

Numbers Lowering::evaluate_selection(const TIntermSelection& node) {
  const Number condition = evaluate(*node.getCondition())[0];
  Numbers if_true, if_false;
  const auto lower = [&](const TIntermNode* side, Numbers& value) {
    if (node.getBasicType() == EbtVoid) return execute(side);
    value = evaluate(*side->getAsTyped());
  };
  flow_.branch(
      condition.value, [&] { lower(node.getTrueBlock(), if_true); },
      [&] { lower(node.getFalseBlock(), if_false); });
  if (if_true.empty()) return if_false;
  for (size_t i = 0; i < std::min(if_true.size(), if_false.size()); ++i) {
    if_true[i] = select(condition, if_true[i], if_false[i]);
  }
  return if_true;
}

Numbers Lowering::evaluate_binary(const TIntermBinary& node) {
  const TOperator op = node.getOp();
  const Typed &left = *node.getLeft(), &right = *node.getRight();
  if (is_access(op)) return memory_.load(locate(node));
  if (op == EOpLogicalAnd || op == EOpLogicalOr) {
    const Number first = evaluate(left)[0];
    Number second = first;
    flow_.branch((op == EOpLogicalAnd ? first : ~first).value, [&] { second = evaluate(right)[0]; }, [] {});
    return {op == EOpLogicalAnd ? first & second : first | second};
  }
  const TOperator inner = assigned_operator(op);
  if (op != EOpAssign && inner == EOpNull) return evaluate_call(node, {&left, &right});
  const Place target = locate(left);
  Numbers value = evaluate(right);
  if (inner != EOpNull) {
    const Call call{inner, {memory_.load(target), value}, shape_of(left), type_of(node)};
    value = is_half_precision({&left, &right}) ? apply_in_half_precision(call) : apply_operation(call);
  }
  memory_.store(target, value);
  return value;
}

// The operations that need more than their arguments' values. Empty for any other.
Numbers Lowering::evaluate_effect(const TIntermOperator& node, const Arguments& arguments) {
  const TOperator op = node.getOp();
  if (op >= EOpPostIncrement && op <= EOpPreDecrement) {
    const Place target = locate(*arguments[0]);
    const Numbers before = memory_.load(target);
    Numbers after = before;
    for (Number& number : after) number = number + (op == EOpPostIncrement || op == EOpPreIncrement ? 1 : -1);
    memory_.store(target, after);
    return op >= EOpPreIncrement ? after : before;
  }
  if (op >= EOpAtomicAdd && op <= EOpAtomicStore) {
    Numbers result = unknown(node, "an atomic operation");
    memory_.store(locate(*arguments[0]), result);
    return result;
  }
  if (op == EOpArrayLength) return {memory_.array_length(locate(*arguments[0]))};
  if (op == EOpFtransform) return StateValues(graph_).clip_position(code_.attribute(AttributeKind::Position));
  return {};
}

Numbers Lowering::evaluate_call(const TIntermOperator& node, const Arguments& arguments) {
  if (Numbers result = evaluate_effect(node, arguments); !result.empty()) return result;
  const TOperator op = node.getOp();
  Call call{op, {}, arguments.empty() ? ValueType() : shape_of(*arguments[0]), type_of(node)};
  const size_t inputs = arguments.size() - out_parameter_count(op);
  for (size_t i = 0; i < inputs; ++i) call.arguments.push_back(evaluate(*arguments[i]));

  if (op >= EOpEmitVertex && op <= EOpEndStreamPrimitive) {
    // Only stream 0 is rasterized.
    if (inputs > 0 && call.arguments[0][0].value != kZero) return {};
    op == EOpEmitVertex || op == EOpEmitStreamVertex ? emit_vertex() : flow_.set(starts_strip_slot_, kTrue);
    return {};
  }
  if (op >= EOpAtomicCounterIncrement && op <= EOpAtomicCounterCompSwap) {
    program_.writes_atomic_counters |= op != EOpAtomicCounter;
    return unknown(node, "an atomic counter");
  }
  if (node.isImage()) {
    program_.writes_images |= op == EOpImageStore || (op >= EOpImageAtomicAdd && op <= EOpImageAtomicStore);
    return unknown(node, "an image load");
  }
  if (op == EOpNoise) return unknown(node, "a noise function");
  if (op == EOpInterpolateAtSample || op == EOpInterpolateAtOffset) return unknown(node, "interpolateAt");
  code_.has_centroid_input |= op == EOpInterpolateAtCentroid;
  if (op == EOpComma || op == EOpSequence) return inputs > 0 ? call.arguments.back() : Numbers();
  if (inputs == 0 || call.arguments[0].empty()) return {};
  if (node.isTexture()) {
    TCrackedTextureOp form{};
    node.crackTexture(arguments[0]->getType().getSampler(), form);
    const Numbers texel = apply_texture_function(call, form, stage_, flow_.mask());
    return is_half_precision({arguments[0]}) ? truncated_to_half(texel) : texel;
  }

  Numbers result = is_half_precision(arguments) ? apply_in_half_precision(call) : apply_operation(call);
  for (size_t i = arguments.size(); i > inputs; --i) {
    const auto start = result.end() - static_cast<ptrdiff_t>(call.arguments[0].size());
    memory_.store(locate(*arguments[i - 1]), Numbers(start, result.end()));
    result.erase(start, result.end());
  }
  return result;
}

}  // namespace glfathom::raster::shader
