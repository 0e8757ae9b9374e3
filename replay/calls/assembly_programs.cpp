// ARB_vertex_program and ARB_fragment_program. Their objects are programs with names of their own.
#include <algorithm>

#include "replay/calls/objects.h"
#include "replay/calls/programs.h"
#include "replay/limits.h"

namespace glfathom::replay {
namespace {

using raster::Stage;

// More than any driver has; the trace does not give its limit.
constexpr int64_t kMostParameters = 4096, kLeastParameters = 24;

Stage assembly_stage(const Request& request) {
  return request.get("target") == GL_VERTEX_PROGRAM_ARB ? Stage::Vertex : Stage::Fragment;
}

Ref<Program> find_assembly(const Gl& gl, uint32_t name) { return gl.shared().assembly_programs.find({name}); }

Refusal validate_assembly_target(const Gl& gl, const Request& request) {
  const uint32_t target = request.get("target");
  if (!is_one_of(target, {GL_VERTEX_PROGRAM_ARB, GL_FRAGMENT_PROGRAM_ARB}))
    return not_a_known(target, "a target for an assembly program");
  const Ref<Program> named = find_assembly(gl, request.get("program"));
  return !named || gl[named].assembly_target == target ? Refusal{}
                                                       : invalid_operation("the program has another target");
}

// The one that the call names, or else the one that is bound. It is made on first use.
Ref<Program> obtain_assembly(Gl& gl, const Request& request) {
  AssemblyState& state = gl.context().assembly[assembly_stage(request)];
  const uint32_t name = request.get("program");
  if (!request.has("program") && state.bound.ref) return state.bound.ref;
  Ref<Program> ref = name == 0 ? state.default_program : find_assembly(gl, name);
  if (ref) return ref;
  ref = gl.machine().table<Program>().add({name}, Program{.assembly_target = request.get("target")});
  if (name == 0) state.default_program = ref;
  if (name != 0) gl.shared().assembly_programs.assign(ref);
  return ref;
}

void delete_assembly(Gl& gl, const Request& request) {
  for_each_name(request, [&](uint32_t name) {
    if (const Ref<Program> doomed = find_assembly(gl, name)) {
      for (AssemblyState& state : gl.context().assembly.values) unbind_if(gl, state.bound, doomed);
      gl.edit(doomed).deleted = true;
      ++gl.machine().deletions;
    }
    gl.shared().assembly_programs.release({name});
  });
}

Refusal validate_string(const Gl& gl, const Request& request) {
  GLFATHOM_CHECK(validate_assembly_target(gl, request));
  GLFATHOM_CHECK(require_one_of(request.get("format"), {GL_PROGRAM_FORMAT_ASCII_ARB}, "a format of program"));
  return unsure();  // whether the text is sound, and within its limits, is for the driver to say
}

void load_string(Gl& gl, const Request& request) {
  const format::Bytes text = request.data(request.last());
  check_limit(text.size(), kMaxShaderSize, "a shader's size in bytes");
  link(gl, request, obtain_assembly(gl, request),
       {{assembly_stage(request), std::string(text.text()), raster::Language::Assembly}}, nullptr);
}

Refusal validate_parameters(const Gl& gl, const Request& request) {
  GLFATHOM_CHECK(validate_assembly_target(gl, request));
  GLFATHOM_CHECK(require_not_negative(request.get_int("count"), "the count"));
  const int64_t end = int64_t{request.get("index")} + request.get("count", 1);
  if (end > kMostParameters) return invalid_value("there are not so many parameters");
  return end <= kLeastParameters ? Refusal{} : unsure();
}

void set_parameters(Gl& gl, const Request& request) {
  std::vector<raster::Vec4>& parameters = request.name_has("Env")
                                              ? gl.context().assembly[assembly_stage(request)].environment
                                              : gl.edit(obtain_assembly(gl, request)).local_parameters;
  const uint32_t first = request.get("index"), count = request.get("count", 1);
  parameters.resize(std::max<size_t>(parameters.size(), first + count));
  if (!request.has("count")) {
    std::ranges::copy(request.numbers(request.at("index") + 1), parameters[first].begin());
    return;
  }
  const format::Bytes values = request.data(request.last());
  for (uint32_t i = 0; i < 4 * count; ++i) parameters[first + i / 4][i % 4] = values.element<float>(i);
}

}  // namespace

void add_assembly_program_handlers(HandlerTable& table) {
  table.add("glGenProgramsARB", {validate_name_count, nullptr, answer_out_of_scope});
  table.add("glDeleteProgramsARB", {validate_name_count, delete_assembly});
  table.add(
      "glBindProgramARB",
      {validate_assembly_target, [](Gl& gl, const Request& request) {
         gl.context().assembly[assembly_stage(request)].bound = {obtain_assembly(gl, request), gl.call()};
       }});
  table.add("glProgramStringARB glNamedProgramStringEXT", {validate_string, load_string});
  table.add(
      "glProgram{Env,Local}Parameter4{f,d}{,v}ARB glProgram{Env,Local}Parameters4fvEXT "
      "glNamedProgramLocalParameter4{f,d}{,v}EXT glNamedProgramLocalParameters4fvEXT",
      {validate_parameters, set_parameters});
}

}  // namespace glfathom::replay
