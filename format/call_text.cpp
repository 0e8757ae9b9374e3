#include "format/call_text.h"

#include <fmt/core.h>

#include <algorithm>

#include "format/registry/enums.h"

namespace glfathom::format {
namespace {

constexpr size_t kMostElementsShown = 16;

// glTexParameteri and its kin pass enums as plain numbers.
bool holds_enum(const Call& call, size_t index) {
  if (index == 0 || call.function->api != Api::Gl) return false;
  if (std::string_view(call.function->values[index - 1].name) != "pname") return false;
  switch (call.as_uint(index - 1)) {
    case GL_TEXTURE_MIN_FILTER:
    case GL_TEXTURE_MAG_FILTER:
    case GL_TEXTURE_WRAP_S:
    case GL_TEXTURE_WRAP_T:
    case GL_TEXTURE_WRAP_R:
    case GL_TEXTURE_COMPARE_MODE:
    case GL_TEXTURE_COMPARE_FUNC:
    case GL_DEPTH_TEXTURE_MODE:
    case GL_TEXTURE_ENV_MODE:
    case GL_TEXTURE_GEN_MODE:
    case GL_COMBINE_RGB:
    case GL_COMBINE_ALPHA:
    case GL_FOG_MODE:
    case GL_DEPTH_FUNC:
    case GL_STENCIL_FUNC:
    case GL_ALPHA_TEST_FUNC:
    case GL_CULL_FACE_MODE:
    case GL_FRONT_FACE:
    case GL_MATRIX_MODE: return true;
    default: return false;
  }
}

std::string scalar_text(uint64_t word, const Call& call, size_t index) {
  const ParameterInfo& parameter = call.function->values[index];
  const auto low = static_cast<uint32_t>(word);
  if (holds_enum(call, index)) {
    return enum_name(
        static_cast<uint32_t>(number_to_word(word_to_number(word, parameter.type), ValueType::Enum)));
  }
  switch (parameter.type) {
    case ValueType::Boolean: return word > 1 ? std::to_string(word) : word == 1 ? "GL_TRUE" : "GL_FALSE";
    case ValueType::Float: return fmt::format("{}", std::bit_cast<float>(low));
    case ValueType::Double: return fmt::format("{}", std::bit_cast<double>(word));
    case ValueType::Enum: return enum_name(low, parameter.group, call.function->api);
    case ValueType::Bitfield: return bitfield_name(low, parameter.group);
    case ValueType::Handle: return word == 0 ? "NULL" : fmt::format("0x{:x}", word);
    case ValueType::Uint64: return std::to_string(word);
    default: return std::to_string(static_cast<int64_t>(word));
  }
}

std::string quoted(std::string_view text) { return '"' + printable(text) + '"'; }

std::string data_text(const Call& call, size_t index) {
  const ValueType type = call.function->values[index].type;
  if (type == ValueType::Void) return fmt::format("<{} bytes>", call.pointer(index).data.size());
  if (type == ValueType::Char) return quoted(call.text(index));

  std::string text;
  const auto add = [&](const std::string& element) { text += (text.empty() ? "" : ", ") + element; };
  if (type == ValueType::String) {
    for (const std::string& string : call.strings(index)) add(quoted(string));
  } else {
    const Bytes bytes = call.data(index);
    const size_t count = bytes.size() / size_of(type);
    for (size_t i = 0; i < std::min(count, kMostElementsShown); ++i) {
      add(scalar_text(element_word(bytes, type, i), call, index));
    }
    if (count > kMostElementsShown) add(fmt::format("... {} in all", count));
  }
  return '{' + text + '}';
}

}  // namespace

std::string printable(std::string_view text) {
  std::string result;
  for (const char letter : text) {
    const auto code = static_cast<unsigned char>(letter);
    if (letter == '\n') {
      result += "\\n";
    } else if (letter == '\t') {
      result += "\\t";
    } else if (code < 0x20 || code == 0x7f) {
      result += fmt::format("\\x{:02x}", code);
    } else {
      result += letter;
    }
  }
  return result;
}

std::string value_text(const Call& call, size_t index) {
  if (!call.function->values[index].is_pointer) return scalar_text(call.words[index], call, index);
  const Pointer& pointer = call.pointer(index);
  switch (pointer.kind) {
    case PointerKind::Null: return "NULL";
    case PointerKind::Address: return fmt::format("0x{:x}", pointer.address);
    case PointerKind::Unsized: return "<not captured: size unknown>";
    case PointerKind::Data: break;
  }
  return data_text(call, index);
}

std::string call_text(const Call& call) {
  std::string text = printable(call.function->name) + '(';
  for (size_t i = 0; i < call.function->parameter_count(); ++i) {
    if (i > 0) text += ", ";
    text += printable(call.function->values[i].name) + " = " + value_text(call, i);
  }
  text += ')';
  if (!call.returned()) return text + " // never returned";
  if (call.function->has_result) text += " = " + value_text(call, call.result_index());
  if ((call.flags & kSynthetic) != 0) text += " // synthetic";
  return text;
}

}  // namespace glfathom::format
