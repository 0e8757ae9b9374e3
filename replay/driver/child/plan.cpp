#include "replay/driver/child/plan.h"

#include <fmt/core.h>

namespace glfathom::replay::driver {
namespace {

using format::FunctionInfo;
using format::ObjectClass;
using format::ValueType;

constexpr const char* kArrayDraws = "gl?(Multi|MultiMode)Draw*@(Array|Element|TransformFeedback)*";
constexpr const char* kOtherDraws = "gl@(Rect*|Bitmap|@(Draw|Copy)Pixels|EvalMesh[12]|DrawTex*)";
// Assembly programs, like display lists, take any name that the program picks.
constexpr const char* kAssemblyPrograms =
    "gl@(*Program?(s)@(ARB|NV)|*NamedProgram*|*ProgramNamed*|GetProgram@(String|iv)NV)";
// The first give the driver the program's own addresses. Locking lets it read arrays outside a draw.
constexpr const char* kLeftOut =
    "gl@(DebugMessageCallback*|LockArraysEXT|UnlockArraysEXT|*VertexArrayRange*|FrameTerminatorGREMEDY)";
constexpr const char* kReadBacks =
    "gl@(Read?(n)Pixels*|Get*Tex*Image*|Get*BufferSubData*|GetQueryObject*|GetError|IsEnabled|Check*"
    "FramebufferStatus*|RenderMode)";
constexpr const char* kColorReads =
    "gl@(Read?(n)Pixels*|Copy@(Pixels|*Tex*Image[123]D*|Color*|Convolution*)|Blit*Framebuffer*|Accum)";

// Those that Executor has code of their own for.
constexpr const char* kHooked =
    "gl@(Begin|End|NewList|EndList|DrawBuffer|ReadBuffer|*Framebuffer@(Draw|Read)Buffer*|"
    "CopyImageSubData*|Disable)";

Role role_of(const FunctionInfo& core) {
  if (core.id == Function::glBegin) return Role::Begin;
  if (core.id == Function::glEnd) return Role::End;
  if (core.id == Function::glCallList || core.id == Function::glCallLists) return Role::CallList;
  if (matches("glClear?(@(Buffer|NamedFramebuffer)@(fv|iv|uiv|fi))", core.name)) return Role::Clear;
  return matches(kArrayDraws, core.name) || matches(kOtherDraws, core.name) ? Role::Draw : Role::Other;
}

ObjectClass class_of(const FunctionInfo& function, const FunctionInfo& core, size_t index) {
  const format::ParameterInfo& value = function.values[index];
  ObjectClass kind = value.object_class;
  if (kind == ObjectClass::NoObject && index < core.values.size()) kind = core.values[index].object_class;
  if (kind == ObjectClass::DisplayList ||
      (kind == ObjectClass::Program && matches(kAssemblyPrograms, core.name))) {
    return ObjectClass::NoObject;
  }
  if (kind == ObjectClass::Sync && value.type != ValueType::Handle) return ObjectClass::NoObject;
  if (matches("?(*O|o)bj", value.name) && matches("*ARB", function.name)) return ObjectClass::Program;
  if (core.id == Function::glBeginConditionalRender && index == 0) return ObjectClass::Query;
  return kind;
}

Conversion::Location location_of(const FunctionInfo& core, size_t index) {
  const std::string_view name = core.values[index].name;
  if (name == "uniformBlockIndex") return Conversion::Location::UniformBlock;
  if (name == "storageBlockIndex") return Conversion::Location::StorageBlock;
  const bool is_uniform =
      name == "location" && matches("gl?(Program|Get|Getn)Uniform!(Subroutine*)", core.name);
  return is_uniform ? Conversion::Location::Uniform : Conversion::Location::None;
}

// A driver may have a function under its core name only.
EntryPoint find_entry(const format::Call& call, const Context& context, Notices& notices) {
  const FunctionInfo& function = *call.function;
  if (context.provides(function.id)) return entry_point(function.id);
  if (context.provides(function.canonical)) return entry_point(function.canonical);
  const std::string_view providers = providers_of(function.id);
  notices.add(fmt::format("the driver lacks {}, of {}, in the context of call {}", function.name,
                          providers.substr(0, providers.find(' ')), call.number.value));
  return entry_point(function.id);  // which then raises the error that the program would get
}

}  // namespace

Plan make_plan(const format::Call& first_call, const Context& context, Notices& notices) {
  const FunctionInfo& function = *first_call.function;
  const FunctionInfo& core = format::function_info(function.canonical);
  Plan plan{.invoke = invoker_of(function.id), .role = role_of(core)};
  if (matches(kLeftOut, core.name)) return plan;

  for (size_t i = 0; i < function.parameter_count(); ++i) {
    const format::ParameterInfo& value = function.values[i];
    Conversion conversion{static_cast<uint8_t>(i), class_of(function, core, i), location_of(core, i)};
    if (value.is_pointer) conversion.pointer = find_pointer_rule(function, i);
    if (value.type == ValueType::Handle && !value.is_pointer && conversion.names != ObjectClass::Sync) {
      notices.add(fmt::format("{} is left out from call {} on, since it takes an object from outside GL",
                              function.name, first_call.number.value));
      return plan;
    }
    if (value.is_pointer || conversion.names != ObjectClass::NoObject ||
        conversion.location != Conversion::Location::None) {
      plan.conversions.push_back(conversion);
    }
  }
  plan.entry = find_entry(first_call, context, notices);
  plan.reads_arrays = core.id == Function::glArrayElement || matches(kArrayDraws, core.name);
  plan.enables_arrays =
      matches("gl@(Enable@(ClientState|Vertex)*|InterleavedArrays|ClientActiveTexture)", core.name);
  plan.creates_names = matches("gl@(Gen|Create)[A-Z]*", core.name);
  plan.takes_samples =
      matches("gl*@(Storage|Image)*Multisample*", core.name) && NamedArguments(first_call).find("samples");
  plan.binds_block = matches("gl@(Uniform|ShaderStorage)BlockBinding", core.name);
  plan.selects_buffers =
      matches("gl@(?(*Framebuffer)@(Draw|Read)Buffer?(s)?(EXT)|P@(ush|op)Attrib)", core.name);
  plan.reads_color = matches(kColorReads, core.name);
  plan.may_accumulate = core.id == Function::glAccum || core.id == Function::glClear;
  plan.is_limited =
      matches("gl@(@(New|End|Call|Delete)List?(s)|ListBase|Draw?(Range)@(Arrays|Elements)*)", core.name);
  plan.is_read_back = matches(kReadBacks, core.name);
  plan.is_plain = plan.entry != nullptr && plan.conversions.empty() && !function.has_result &&
                  !plan.reads_arrays && !plan.enables_arrays && !plan.takes_samples &&
                  !matches(kHooked, core.name);
  return plan;
}

}  // namespace glfathom::replay::driver
