// The name and signature of every GL, GLX, EGL and WGL function.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <string_view>

#include "format/registry/function_ids.h"

namespace glfathom::format {

enum class Api : uint8_t { Gl, Glx, Egl, Wgl };

// In the order of the schema's ValueType.
enum class ValueType : uint8_t {
  Void,
  Char,
  String,  // an element of an array of strings
  Boolean,
  Int8,
  Uint8,
  Int16,
  Uint16,
  Int32,
  Uint32,
  Int64,
  Uint64,
  Float,
  Double,
  Enum,
  Bitfield,
  Handle,  // an opaque address or window-system identifier
};

size_t size_of(ValueType type);  // 1 for Void and String

// The kind of object that a parameter names, where the registry says so.
enum class ObjectClass : uint8_t {
  NoObject,
  Buffer,
  DisplayList,
  Framebuffer,
  Program,
  ProgramPipeline,
  Query,
  Renderbuffer,
  Sampler,
  Shader,
  Sync,
  Texture,
  TransformFeedback,
  VertexArray,
};

// One of the registry's sets of enums, such as DepthFunction. Zero is no group.
enum class EnumGroup : uint16_t {};

struct ParameterInfo {
  const char* name = "";
  ValueType type = ValueType::Void;  // of the scalar, or of what the pointer points at
  bool is_pointer = false;
  bool is_output = false;
  ObjectClass object_class = ObjectClass::NoObject;
  EnumGroup group{};
};

struct FunctionInfo {
  const char* name = "";
  Function id = Function::Unknown;         // Unknown when only a trace knows the function
  Function canonical = Function::Unknown;  // glBindBuffer for glBindBufferARB
  Api api = Api::Gl;
  bool has_result = false;
  bool in_core = true, in_es = true;      // part of some core or ES 2+ version or extension
  std::span<const ParameterInfo> values;  // the parameters, then the result

  size_t parameter_count() const { return values.size() - (has_result ? 1 : 0); }
};

inline constexpr size_t kFunctionCount = static_cast<size_t>(Function::Unknown);

std::span<const FunctionInfo> all_functions();  // sorted by name, and indexed by Function
const FunctionInfo& function_info(Function id);
const FunctionInfo* find_function(std::string_view name);

// A frame ends at a swap or, in a program that never swaps, at a flush.
bool is_swap(Function id);
bool is_flush(Function id);

}  // namespace glfathom::format
