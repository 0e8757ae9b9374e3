// Program pipeline objects, which put separately linked stages together.
#include "replay/calls/objects.h"
#include "replay/calls/programs.h"

namespace glfathom::replay {
namespace {

// In the order of raster::Stage.
constexpr uint32_t kStageBits[] = {GL_VERTEX_SHADER_BIT,          GL_TESS_CONTROL_SHADER_BIT,
                                   GL_TESS_EVALUATION_SHADER_BIT, GL_GEOMETRY_SHADER_BIT,
                                   GL_FRAGMENT_SHADER_BIT,        GL_COMPUTE_SHADER_BIT};

Refusal validate_pipeline(const Gl& gl, const Request& request) {
  const uint32_t name = request.as_uint(0);
  return gl.names<ProgramPipeline>().is_reserved({name}) ? Refusal{} : no_such("program pipeline", name);
}

ProgramPipeline& edit_pipeline(Gl& gl, const Request& request) {
  return gl.edit(gl.find_or_create<ProgramPipeline>(request.as_uint(0)));
}

// Any use of a generated name makes the object (GL 4.6, section 7.4).
void make_pipeline(Gl& gl, const Request& request) { gl.find_or_create<ProgramPipeline>(request.as_uint(0)); }

Refusal validate_active_program(const Gl& gl, const Request& request) {
  const uint32_t program = request.get("program");
  if (program != 0) GLFATHOM_CHECK(require_program(gl, program));
  GLFATHOM_CHECK(validate_pipeline(gl, request));
  return program == 0 ? Refusal{} : require_linked_program(gl, program);
}

Refusal validate_use_stages(const Gl& gl, const Request& request) {
  constexpr uint32_t kKnownBits = 0x3f;
  GLFATHOM_CHECK(validate_pipeline(gl, request));
  if (request.as_uint(1) != GL_ALL_SHADER_BITS && (request.as_uint(1) & ~kKnownBits) != 0)
    return invalid_value("the mask has bits that name no stage");
  GLFATHOM_CHECK(validate_active_program(gl, request));
  const Ref<Program> program = gl.find<Program>(request.get("program"));
  return !program || gl[program].executable->separable
             ? Refusal{}
             : invalid_operation("the program was not linked with GL_PROGRAM_SEPARABLE");
}

void use_stages(Gl& gl, const Request& request) {
  const Ref<Program> program = gl.find<Program>(request.get("program"));
  ProgramPipeline& pipeline = edit_pipeline(gl, request);
  if (!gl.context().program.ref && gl.context().program_pipeline.ref.name.value == request.as_uint(0))
    gl.context().subroutines = {};
  for (int stage = 0; stage < raster::kStageCount; ++stage) {
    if ((request.as_uint(1) & kStageBits[stage]) == 0) continue;
    pipeline.stages[stage] = program && gl[program].executable->has_stage(static_cast<raster::Stage>(stage))
                                 ? program
                                 : Ref<Program>{};
  }
}

void answer_pipeline(Gl& gl, const Request& request) {
  const ProgramPipeline& pipeline = existing_or_new(gl, gl.find<ProgramPipeline>(request.as_uint(0)));
  const auto give = [&](Ref<Program> program) {
    answer_with(gl, request, integer_reading(program.name.value));
  };
  using enum raster::Stage;
  switch (request.get("pname")) {
    case GL_ACTIVE_PROGRAM: return give(pipeline.active);
    case GL_VERTEX_SHADER: return give(pipeline.stages[static_cast<int>(Vertex)]);
    case GL_GEOMETRY_SHADER: return give(pipeline.stages[static_cast<int>(Geometry)]);
    case GL_FRAGMENT_SHADER: return give(pipeline.stages[static_cast<int>(Fragment)]);
    case GL_VALIDATE_STATUS:
    case GL_INFO_LOG_LENGTH: return answer_out_of_scope(gl, request);
    default: return answer_if_known(gl, request, std::nullopt);
  }
}

void unbind_pipeline(Gl& gl, Ref<ProgramPipeline> doomed) {
  unbind_if(gl, gl.context().program_pipeline, doomed);
}

}  // namespace

void add_program_pipeline_handlers(HandlerTable& table) {
  table.add("glGenProgramPipelines{,EXT}", generating<ProgramPipeline>());
  table.add("glCreateProgramPipelines", creating<ProgramPipeline>());
  table.add("glDeleteProgramPipelines{,EXT}", deleting<ProgramPipeline, unbind_pipeline>());
  table.add("glIsProgramPipeline{,EXT}", asking_existence<ProgramPipeline>());
  table.add(
      "glBindProgramPipeline{,EXT}",
      {[](const Gl& gl, const Request& request) {
         return request.as_uint(0) == 0 ? Refusal{} : validate_pipeline(gl, request);
       },
       [](Gl& gl, const Request& request) {
         gl.context().program_pipeline = {gl.find_or_create<ProgramPipeline>(request.as_uint(0)), gl.call()};
         if (!gl.context().program.ref) gl.context().subroutines = {};
       }});
  table.add("glUseProgramStages{,EXT}", {validate_use_stages, use_stages});
  table.add("glActiveShaderProgram{,EXT}", {validate_active_program, [](Gl& gl, const Request& request) {
                                              edit_pipeline(gl, request).active =
                                                  gl.find<Program>(request.get("program"));
                                            }});
  table.add("glValidateProgramPipeline{,EXT}", {validate_pipeline, make_pipeline});
  table.add("glGetProgramPipelineiv{,EXT}", {validate_pipeline, make_pipeline, answer_pipeline});
}

}  // namespace glfathom::replay
