// Calls: which function is meant, and what its arguments become.
#include <algorithm>

#include "raster/shader/glsl/operations.h"
#include "raster/shader/glsl/texture_functions.h"
#include "raster/shader/syntax/typing.h"

namespace glfathom::raster::shader {
namespace {

constexpr int kNoMatch = 1 << 20;

// 0 for the same type, and more for a worse conversion (GLSL 4.60, section 6.1).
int conversion_cost(const SourceType& from, const SourceType& to) {
  using enum ScalarType;
  if (!from.is_numeric() || !to.is_numeric())
    return !from.is_void && type_name(from) == type_name(to) ? 0 : kNoMatch;
  const ValueType &a = from.value, &b = to.value;
  if (a.rows != b.rows || a.columns != b.columns) return kNoMatch;
  if (a.scalar == b.scalar) return 0;
  if (a.scalar == Bool || common_scalar(a.scalar, b.scalar) != b.scalar) return kNoMatch;
  return a.scalar == Float ? 1 : b.scalar == Double ? 3 : 2;
}

int cost_of_call(const Function& function, const Operands& arguments) {
  if (function.parameters.size() != arguments.size()) return kNoMatch;
  int cost = 0;
  for (size_t i = 0; i < arguments.size() && cost < kNoMatch; ++i) {
    const Variable& parameter = *function.parameters[i];
    cost += parameter.qualifiers.storage == Storage::Out
                ? conversion_cost(parameter.type, arguments[i]->type)
                : conversion_cost(arguments[i]->type, parameter.type);
  }
  return cost;
}

// One part of a BuiltIn's signature.
struct Slot {
  char letter = 'g';
  uint8_t rows = 0;
};

std::vector<Slot> slots_of(std::string_view signature) {
  std::vector<Slot> slots;
  for (const char c : signature) {
    if (c >= '1' && c <= '4') {
      slots.back().rows = c - '0';
    } else if (c != ':') {
      slots.push_back({c});
    }
  }
  return slots;
}

ScalarType scalar_of(char letter, ScalarType generic) {
  const size_t fixed = std::string_view("FiubDLU").find(letter);  // in the order of ScalarType
  return fixed == std::string_view::npos ? generic : static_cast<ScalarType>(fixed);
}

}  // namespace

const Expression* Typing::operation(const BuiltIn& built_in, std::string_view name, Operands arguments) {
  std::vector<Slot> slots = slots_of(built_in.signature);
  ValueType shape{ScalarType::Bool};
  for (size_t i = 0; i < arguments.size(); ++i) {
    Slot& slot = slots[i + 1];
    const ValueType& given = numeric(arguments[i]);
    if (slot.letter == 'm') slot.letter = given.scalar == ScalarType::Bool ? 'b' : 'f';
    if (slot.letter == 'f') shape.scalar = common_scalar(shape.scalar, ScalarType::Float);
    if (slot.letter == 'f' || slot.letter == 'g') shape.scalar = common_scalar(shape.scalar, given.scalar);
    if (slot.rows == 0 && shape.rows == 1)
      std::tie(shape.rows, shape.columns) = std::pair(given.rows, given.columns);
  }
  const auto type_of = [&](Slot slot) {
    const ScalarType scalar = scalar_of(slot.letter, shape.scalar);
    return SourceType{slot.rows != 0 ? ValueType{scalar, slot.rows}
                                     : ValueType{scalar, shape.rows, shape.columns}};
  };
  SourceType result = slots[0].letter == 'v' ? SourceType{.is_void = true} : type_of(slots[0]);
  if (name == "outerProduct") result.value.columns = arguments[1]->type.value.rows;
  if (name == "transpose") std::swap(result.value.rows, result.value.columns);
  if ((name == "determinant" || name == "inverse") && shape.rows != shape.columns)
    fail("the matrix is not square");
  for (size_t i = 0; i < arguments.size(); ++i) {
    const Slot slot = slots[i + 1];
    // A scalar stands for each component later, since a constructor would put it on a matrix's diagonal.
    if (slot.letter == 'o') {
      note_written(arguments[i]);
    } else if ((slot.rows == 0 && arguments[i]->type.value.rows == 1) || name == "outerProduct") {
      arguments[i] = with_scalar(arguments[i], type_of(slot).value.scalar);
    } else {
      arguments[i] = converted(arguments[i], type_of(slot));
    }
  }
  Expression& made = make(Expression::Operation, std::move(result), std::move(arguments));
  made.built_in = &built_in;
  made.name = name;
  made.is_constant &= built_in.role == BuiltIn::Arithmetic || built_in.role == BuiltIn::Comparison ||
                      built_in.role == BuiltIn::Move;
  return &made;
}

const Expression* Typing::call_function(Expression::Kind kind, const Function& function, Operands arguments) {
  const size_t first = arguments.size() - function.parameters.size();
  for (size_t i = first; i < arguments.size(); ++i) {
    const Variable& parameter = *function.parameters[i - first];
    const Expression* value = converted(arguments[i], parameter.type);
    const Storage storage = parameter.qualifiers.storage;
    if (storage == Storage::Out || storage == Storage::InOut) {
      note_written(arguments[i]);
    } else {
      arguments[i] = value;
    }
  }
  Expression& made = make(kind, function.result.type, std::move(arguments));
  made.function = &function;
  made.precision = function.result.qualifiers.precision;
  made.is_constant = false;
  return &made;
}

const Expression* Typing::call_subroutine(const Expression* uniform, Operands arguments) {
  const Function& type = *root_variable(*uniform)->subroutine_type;
  if (uniform->type.is_array() || arguments.size() != type.parameters.size())
    fail("a subroutine is called wrongly");
  arguments.insert(arguments.begin(), uniform);
  return call_function(Expression::SubroutineCall, type, std::move(arguments));
}

const Expression* Typing::call_texture(std::string_view name, Operands arguments) {
  const TextureForm form = texture_form(name).value();
  const ValueType sampler = arguments[0]->type.value;
  for (size_t i = 1; i < arguments.size(); ++i) {
    if (!form.has_four_offsets || !arguments[i]->type.is_array())
      arguments[i] = with_scalar(arguments[i], texture_argument_type(form, sampler, arguments, i));
  }
  Expression& made = make(Expression::Texture, {texture_result(form, sampler)}, std::move(arguments));
  made.name = name;
  made.precision = form.kind >= LookupKind::Size ? Precision::Full : made.operands[0]->precision;
  made.is_constant = false;
  return &made;
}

// Atomic functions and image functions, whose first argument is not a value.
const Expression* Typing::call_on_memory(const BuiltIn& built_in, std::string_view name, Operands arguments) {
  const ValueType subject = arguments[0]->type.value;
  const bool is_image = built_in.role == BuiltIn::Image;
  const ScalarType expected = is_image                            ? ScalarType::Image
                              : built_in.role == BuiltIn::Counter ? ScalarType::Atomic
                                                                  : numeric(arguments[0]).scalar;
  converted(arguments[0], {{expected, 1, 1, subject.target, false, subject.sampled}});
  if (built_in.role == BuiltIn::Atomic) note_written(arguments[0]);
  const ScalarType scalar = is_image                            ? subject.sampled
                            : built_in.role == BuiltIn::Counter ? ScalarType::Uint
                                                                : subject.scalar;

  // An image's signature leaves out the coordinates and the sample.
  const std::vector<Slot> slots = slots_of(built_in.signature);
  const bool is_query = name == "imageSize" || name == "imageSamples";
  const size_t first_value = 1 + (!is_image || is_query ? 0 : is_multisample(subject.target) ? 2 : 1);
  if (arguments.size() != first_value + slots.size() - 2)
    fail(std::string(name) + " has the wrong number of arguments");
  for (size_t i = 1; i < arguments.size(); ++i) {
    arguments[i] = i < first_value ? with_scalar(arguments[i], ScalarType::Int)
                                   : converted(arguments[i], {{scalar, slots[i - first_value + 2].rows}});
  }
  SourceType result{{scalar_of(slots[0].letter, scalar), slots[0].rows}, nullptr, {}, slots[0].letter == 'v'};
  if (name == "imageSize") result.value.rows = size_count(subject.target);
  unit_.stores |=
      built_in.role != BuiltIn::Atomic && !is_query && name != "imageLoad" && name != "atomicCounter";
  Expression& made = make(Expression::Operation, std::move(result), std::move(arguments));
  made.built_in = &built_in;
  made.name = name;
  made.is_constant = false;
  return &made;
}

const Expression* Typing::call(std::string_view name, std::span<const Function* const> candidates,
                               Operands arguments) {
  const Function* best = nullptr;
  int least_cost = kNoMatch;
  for (const Function* candidate : candidates) {
    const int cost = cost_of_call(*candidate, arguments);
    if (cost < least_cost) std::tie(best, least_cost) = std::pair(candidate, cost);
  }
  // Before GLSL 1.30, a shader's own function hides the built-in ones of its name.
  if (best != nullptr && (least_cost == 0 || unit_.source.version < 130))
    return call_function(Expression::Call, *best, std::move(arguments));

  std::string_view plain = name;
  if (plain.ends_with("ARB") || plain.ends_with("EXT") || plain.ends_with("OES")) plain.remove_suffix(3);
  const bool takes_sampler = !arguments.empty() && arguments[0]->type.value.scalar == ScalarType::Sampler &&
                             !arguments[0]->type.is_array();
  if (takes_sampler && texture_form(name)) return call_texture(name, std::move(arguments));
  if (const BuiltIn* built_in = find_built_in(plain, arguments.size())) {
    const bool is_on_memory = built_in->role >= BuiltIn::Atomic;
    if (is_on_memory && !arguments.empty()) return call_on_memory(*built_in, plain, std::move(arguments));
    const auto is_numeric = [](const Expression* argument) { return argument->type.is_numeric(); };
    if (!is_on_memory && std::ranges::all_of(arguments, is_numeric))
      return operation(*built_in, plain, std::move(arguments));
  }
  for (const Function* candidate : candidates) {
    if (best == nullptr && candidate->parameters.size() == arguments.size()) best = candidate;
  }
  if (best == nullptr) fail("there is no function " + std::string(name) + " for these arguments");
  return call_function(Expression::Call, *best, std::move(arguments));
}

}  // namespace glfathom::raster::shader
