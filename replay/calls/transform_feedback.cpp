// Transform feedback objects, and starting and stopping a capture.
#include "replay/calls/transform_feedback.h"

#include <algorithm>

#include "replay/calls/objects.h"
#include "replay/calls/programs.h"
#include "replay/calls/setters.h"
#include "replay/draw/stages.h"

namespace glfathom::replay {
namespace {

using raster::Stage;

Stage last_vertex_stage(const ActivePrograms& programs) {
  for (const Stage stage : {Stage::Geometry, Stage::TessEvaluation}) {
    if (programs[stage] != nullptr) return stage;
  }
  return Stage::Vertex;
}

const Program* captured_program(const Gl& gl) {
  const ActivePrograms programs = active_programs(gl);
  return programs[last_vertex_stage(programs)];
}

const TransformFeedback& bound_feedback(const Gl& gl) { return gl[gl.context().transform_feedback]; }

Refusal validate_begin(const Gl& gl, const Request& request) {
  const Program* program = captured_program(gl);
  if (program == nullptr) return invalid_operation("no program is in use");
  const raster::Program* code = program->executable->code.get();
  if (code != nullptr && std::ranges::max(code->feedback, {}, &raster::FeedbackLayout::stride).stride == 0)
    return invalid_operation("the program captures nothing; name its outputs before linking it");
  GLFATHOM_CHECK(validate_enum<GL_POINTS, GL_LINES, GL_TRIANGLES>(gl, request));
  const TransformFeedback& feedback = bound_feedback(gl);
  if (feedback.active) return invalid_operation("transform feedback is already active");
  if (code == nullptr) return unsure();
  for (uint32_t index = 0; index < code->feedback.size(); ++index) {
    const auto found = feedback.buffers.find(index);
    // A buffer that has a stride and no variable need not be bound.
    if (code->feedback[index].stride != 0 && (found == feedback.buffers.end() || !found->second.buffer.ref))
      return program->executable->feedback_varyings.empty()
                 ? unsure()
                 : invalid_operation("transform feedback buffer " + std::to_string(index) + " is not bound");
  }
  return {};
}

void begin_feedback(Gl& gl, const Request& request) {
  const std::shared_ptr<const Executable> executable = captured_program(gl)->executable;
  TransformFeedback& feedback = gl.edit(gl.context().transform_feedback);
  feedback.active = true;
  feedback.paused = false;
  feedback.mode = request.as_uint(0);
  feedback.layouts = executable->code ? executable->code->feedback : decltype(feedback.layouts){};
  feedback.progress = {};
}

void end_feedback(Gl& gl, const Request&) {
  TransformFeedback& feedback = gl.edit(gl.context().transform_feedback);
  feedback.active = feedback.paused = false;
  feedback.ended = {feedback.progress, feedback.layouts};
}

Refusal validate_end(const Gl& gl, const Request&) {
  return bound_feedback(gl).active ? Refusal{} : invalid_operation("transform feedback is not active");
}

// The variant is 1 to pause.
Refusal validate_pause(const Gl& gl, const Request& request) {
  GLFATHOM_CHECK(validate_end(gl, request));
  if (bound_feedback(gl).paused == (request.variant != 0))
    return invalid_operation(request.variant != 0 ? "transform feedback is already paused"
                                                  : "transform feedback is not paused");
  // Resuming needs the program with which the capture began.
  return request.variant != 0 ? Refusal{} : unsure();
}

void set_paused(Gl& gl, const Request& request) {
  gl.edit(gl.context().transform_feedback).paused = request.variant != 0;
}

Ref<TransformFeedback> obtain_feedback(Gl& gl, uint32_t name) {
  return name == 0 ? gl.context().default_transform_feedback : gl.find_or_create<TransformFeedback>(name);
}

Refusal validate_bind(const Gl& gl, const Request& request) {
  GLFATHOM_CHECK(validate_enum<GL_TRANSFORM_FEEDBACK>(gl, request));
  if (bound_feedback(gl).is_capturing()) return invalid_operation("transform feedback is active");
  const uint32_t name = request.as_uint(1);
  return name == 0 || gl.names<TransformFeedback>().is_reserved({name})
             ? Refusal{}
             : no_such("transform feedback object", name);
}

void unbind_feedback(Gl& gl, Ref<TransformFeedback> doomed) {
  if (gl.context().transform_feedback == doomed)
    gl.context().transform_feedback = gl.context().default_transform_feedback;
}

Refusal validate_varyings(const Gl& gl, const Request& request) {
  GLFATHOM_CHECK(require_not_negative(request.as_int(1), "the count"));
  GLFATHOM_CHECK(require_program(gl, request.as_uint(0)));
  return unsure();
}

void set_varyings(Gl& gl, const Request& request) {
  Program& program = gl.edit(gl.find<Program>(request.as_uint(0)));
  program.feedback_varyings = request.strings(2);
  program.separate_feedback = request.as_uint(3) == GL_SEPARATE_ATTRIBS;
}

}  // namespace

int corners_of_mode(uint32_t mode) {
  const bool is_lines =
      mode <= GL_LINE_STRIP || mode == GL_LINES_ADJACENCY || mode == GL_LINE_STRIP_ADJACENCY;
  return mode == GL_POINTS ? 1 : is_lines ? 2 : 3;
}

Refusal validate_captured_primitives(const Gl& gl, const ActivePrograms& programs, uint32_t mode) {
  if (!bound_feedback(gl).is_capturing()) return {};
  const Stage stage = last_vertex_stage(programs);
  if (programs[stage] == nullptr || !programs[stage]->executable->code) return unsure();
  const int corners =
      stage == Stage::Vertex ? corners_of_mode(mode) : programs[stage]->executable->code->corners_made[stage];
  if (corners != corners_of_mode(bound_feedback(gl).mode))
    return invalid_operation("transform feedback was begun for " + name_of(bound_feedback(gl).mode) +
                             ", and the draw makes another kind of primitive");
  // OpenGL ES 3.0 also refuses indices, and a draw that would not fit.
  return gl.features().at_least(0, 32) ? Refusal{} : unsure();
}

Ref<TransformFeedback> find_feedback(const Gl& gl, uint32_t name) {
  return name == 0 ? gl.context().default_transform_feedback : gl.find<TransformFeedback>(name);
}

void add_transform_feedback_handlers(HandlerTable& table) {
  table.add("glGenTransformFeedbacks", generating<TransformFeedback>());
  table.add("glCreateTransformFeedbacks", creating<TransformFeedback>());
  table.add("glDeleteTransformFeedbacks", deleting<TransformFeedback, unbind_feedback>());
  table.add("glIsTransformFeedback", asking_existence<TransformFeedback>());
  table.add("glBindTransformFeedback", {validate_bind, [](Gl& gl, const Request& request) {
                                          gl.context().transform_feedback =
                                              obtain_feedback(gl, request.as_uint(1));
                                        }});
  table.add("glTransformFeedbackBuffer{Base,Range}",
            {[](const Gl&, const Request&) { return unsure(); },
             [](Gl& gl, const Request& request) {
               gl.edit(obtain_feedback(gl, request.as_uint(0))).buffers[request.get("index")] = {
                   {gl.find<Buffer>(request.get("buffer")), gl.call()},
                   static_cast<uint64_t>(request.get64("offset")),
                   static_cast<uint64_t>(request.get64("size", -1))};
             }});
  table.add("glTransformFeedbackVaryings", {validate_varyings, set_varyings});
  table.add("glBeginTransformFeedback", {validate_begin, begin_feedback});
  table.add("glEndTransformFeedback", {validate_end, end_feedback});
  table.add("glPauseTransformFeedback", {validate_pause, set_paused, nullptr, 1});
  table.add("glResumeTransformFeedback", {validate_pause, set_paused, nullptr, 0});
}

}  // namespace glfathom::replay
