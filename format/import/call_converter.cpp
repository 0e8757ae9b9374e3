#include "format/import/call_converter.h"

#include "format/trace_writer.h"

namespace glfathom::format::apitrace {
namespace {

using ValueKind = Value::Kind;

ValueType scalar_type(const Value& value) {
  switch (value.kind) {
    case ValueKind::Integer: return ValueType::Int64;
    case ValueKind::Float: return ValueType::Float;
    case ValueKind::Double: return ValueType::Double;
    default: return ValueType::Handle;
  }
}

ParameterInfo describe(const char* name, const Value& value) {
  if (value.has_bytes())
    return {name, value.kind == ValueKind::Text ? ValueType::Char : ValueType::Void, true};
  if (value.kind != ValueKind::Array) return {name, scalar_type(value)};
  return {name, value[0].kind == ValueKind::Text ? ValueType::String : scalar_type(value[0]), true};
}

uint64_t convert_scalar(const Value& value, ValueType type) {
  if (type == ValueType::Float && value.kind == ValueKind::Float) return value.bits;
  if (type == ValueType::Float || type == ValueType::Double) return number_to_word(value.number(), type);
  // An XVisualInfo is the one structure that stands where the registry has a handle.
  if (value.kind == ValueKind::Array) return value.member("visualid").bits;
  const bool is_real = value.kind == ValueKind::Float || value.kind == ValueKind::Double;
  const uint64_t bits = is_real ? number_to_word(value.number(), ValueType::Int64) : value.bits;
  return element_word({std::as_bytes(std::span(&bits, 1))}, type, 0);
}

void pack_array(const Value& array, ValueType type, std::string& out) {
  for (const Value& item : array.items) {
    const bool is_string = type == ValueType::String;
    const uint64_t word = is_string ? item.bytes.size() : convert_scalar(item, type);
    out.append(reinterpret_cast<const char*>(&word), is_string ? sizeof(uint32_t) : size_of(type));
    if (is_string) out += item.bytes;
  }
}

}  // namespace

const FunctionInfo& CallConverter::function_of(const RecordedCall& recorded) {
  const Signature& signature = *recorded.signature;
  const FunctionInfo*& function = functions_[&signature];
  if (function == nullptr) function = find_function(signature.name);
  if (function != nullptr) return *function;

  if (signature.members.size() >= kMaxValuesInCall)
    throw StreamDamage("a function is over the limit of 63 parameters");
  auto& [info, values] = unknown_.emplace_back();
  for (size_t i = 0; i < signature.members.size(); ++i) {
    values.push_back(describe(signature.members[i].c_str(), recorded[i]));
  }
  if (recorded.has_result) values.push_back(describe("result", recorded.result));
  info = {.name = signature.name.c_str(), .has_result = recorded.has_result, .values = values};
  function = &info;
  return info;
}

Pointer CallConverter::convert_pointer(const Value& value, const ParameterInfo& parameter,
                                       bool outputs_are_offsets) {
  switch (value.kind) {
    case ValueKind::Null: return {};
    case ValueKind::Text:
    case ValueKind::Blob: return {PointerKind::Data, 0, {value.bytes.data(), value.bytes.size()}};
    case ValueKind::Integer:
    case ValueKind::Opaque:
      if (value.bits == 0) return {};
      return {parameter.is_output && !outputs_are_offsets ? PointerKind::Unsized : PointerKind::Address,
              value.bits};
    case ValueKind::Array: {
      if (value[0].kind == ValueKind::Structure || parameter.type == ValueType::Void) break;
      std::string& packed = packed_[words_.size()];
      packed.clear();
      pack_array(value, parameter.type, packed);
      return {PointerKind::Data, 0, {packed.data(), packed.size()}};
    }
    default: break;
  }
  return {PointerKind::Unsized};
}

Call CallConverter::convert(const RecordedCall& recorded, const FunctionInfo& function,
                            bool outputs_are_offsets) {
  words_.clear();
  pointers_.clear();
  if (packed_.size() < function.values.size()) packed_.resize(function.values.size());
  for (const ParameterInfo& parameter : function.values) {
    const size_t index = words_.size();
    const Value& value = index < function.parameter_count() ? recorded[index] : recorded.result;
    if (parameter.is_pointer) {
      pointers_.push_back(convert_pointer(value, parameter, outputs_are_offsets));
      words_.push_back(pointers_.size() - 1);
    } else {
      words_.push_back(convert_scalar(value, parameter.type));
    }
  }
  const uint8_t flags = (recorded.returned ? 0 : kNeverReturned) | (recorded.fake ? kSynthetic : 0);
  return {.function = &function, .words = words_.data(), .pointers = pointers_.data(), .flags = flags};
}

}  // namespace glfathom::format::apitrace
