#include "format/registry/functions.h"

#include <algorithm>

namespace glfathom::format {
namespace {
#include "format/registry/function_table.inc"
}  // namespace

size_t size_of(ValueType type) {
  switch (type) {
    case ValueType::Int16:
    case ValueType::Uint16: return 2;
    case ValueType::Int32:
    case ValueType::Uint32:
    case ValueType::Float:
    case ValueType::Enum:
    case ValueType::Bitfield: return 4;
    case ValueType::Int64:
    case ValueType::Uint64:
    case ValueType::Double:
    case ValueType::Handle: return 8;
    default: return 1;
  }
}

std::span<const FunctionInfo> all_functions() { return kFunctions; }

const FunctionInfo& function_info(Function id) { return kFunctions[static_cast<size_t>(id)]; }

const FunctionInfo* find_function(std::string_view name) {
  const FunctionInfo* found = std::lower_bound(
      std::begin(kFunctions), std::end(kFunctions), name,
      [](const FunctionInfo& function, std::string_view key) { return function.name < key; });
  return found != std::end(kFunctions) && found->name == name ? found : nullptr;
}

bool is_swap(Function id) {
  switch (id) {
    case Function::glXSwapBuffers:
    case Function::glXSwapBuffersMscOML:
    case Function::eglSwapBuffers:
    case Function::eglSwapBuffersWithDamageEXT:
    case Function::eglSwapBuffersWithDamageKHR:
    case Function::eglSwapBuffersRegionNOK:
    case Function::eglSwapBuffersRegion2NOK:
    case Function::eglPostSubBufferNV:
    case Function::SwapBuffers:
    case Function::wglSwapBuffers:
    case Function::wglSwapBuffersMscOML:
    case Function::wglSwapLayerBuffers: return true;
    default: return false;
  }
}

bool is_flush(Function id) { return id == Function::glFlush || id == Function::glFinish; }

}  // namespace glfathom::format
