// Every draw that takes its vertices from arrays.
#include <algorithm>

#include "replay/calls/framebuffers.h"
#include "replay/calls/immediate.h"
#include "replay/calls/sampler_conflicts.h"
#include "replay/calls/transform_feedback.h"
#include "replay/calls/vertex_arrays.h"
#include "replay/draw/run_reader.h"
#include "replay/draw/submit.h"
#include "replay/draw/vertex_source.h"

namespace glfathom::replay {
namespace {

raster::GeometryInput geometry_input_of(uint32_t mode) {
  using enum raster::GeometryInput;
  if (mode >= GL_LINES_ADJACENCY)
    return mode <= GL_LINE_STRIP_ADJACENCY ? LinesAdjacency : TrianglesAdjacency;
  return mode == GL_POINTS ? Points : mode <= GL_LINE_STRIP ? Lines : Triangles;
}

bool feeds_geometry(const ActivePrograms& programs, uint32_t mode) {
  using enum raster::Stage;
  if (const Program* evaluation = programs[TessEvaluation]) {
    if (!evaluation->executable->code) return true;
    const int corners = evaluation->executable->code->corners_made[TessEvaluation];
    mode = corners == 1 ? GL_POINTS : corners == 2 ? GL_LINES : GL_TRIANGLES;
  }
  return (mode < GL_QUADS || mode > GL_POLYGON) &&
         programs[Geometry]->executable->code->geometry_input == geometry_input_of(mode);
}

Refusal validate_indirect(const Gl& gl, const Request& request) {
  GLFATHOM_CHECK(require_not_negative(most_commands(request), "the number of draws"));
  const uint64_t offset = request.address(request.at("indirect"));
  if (request.get("stride") % 4 != 0 || offset % 4 != 0)
    return invalid_value("the offset and stride must be multiples of 4");
  if (request.has("type") && !gl.vertex_array().elements.ref)
    return invalid_operation("no GL_ELEMENT_ARRAY_BUFFER is bound");
  if (request.has("maxdrawcount") && !gl.bound_buffer(GL_PARAMETER_BUFFER))
    return invalid_operation("no GL_PARAMETER_BUFFER is bound");
  const Ref<Buffer> commands = gl.bound_buffer(GL_DRAW_INDIRECT_BUFFER);
  if (!commands)
    return gl.features().is_legacy() ? Refusal{} : invalid_operation("no GL_DRAW_INDIRECT_BUFFER is bound");
  if (gl[commands].is_locked()) return invalid_operation("the buffer of commands is mapped");
  const uint64_t size =
      most_commands(request) == 0
          ? 0
          : uint64_t{command_stride(request)} * (most_commands(request) - 1) + command_size(request);
  return offset <= gl[commands].size() && size <= gl[commands].size() - offset
             ? Refusal{}
             : invalid_operation("the commands run past their buffer");
}

Refusal validate_counts(const Request& request) {
  if (request.variant == kMulti) {
    GLFATHOM_CHECK(require_not_negative(request.get_int("drawcount"), "the number of draws"));
    const format::Bytes counts = request.data(request.at("count"));
    for (size_t i = 0; i < counts.count<int32_t>(); ++i)
      GLFATHOM_CHECK(require_not_negative(counts.element<int32_t>(i), "a count"));
    return {};
  }
  GLFATHOM_CHECK(require_not_negative(request.get_int("count"), "the count"));
  GLFATHOM_CHECK(require_not_negative(request.get_int("first"), "the first vertex"));
  GLFATHOM_CHECK(require_not_negative(instance_count(request), "the number of instances"));
  return request.get("end") < request.get("start") ? invalid_value("the range ends before it starts")
                                                   : Refusal{};
}

Refusal validate_draw(const Gl& gl, const Request& request) {
  if (request.variant != kIndirect) GLFATHOM_CHECK(validate_counts(request));
  Refusal drawing = validate_drawing(gl, request.get("mode"));
  if (drawing.is_error()) return drawing;
  if (request.has("type")) {
    GLFATHOM_CHECK(require_one_of(request.get("type"), {GL_UNSIGNED_BYTE, GL_UNSIGNED_SHORT, GL_UNSIGNED_INT},
                                  "an index type"));
  }
  GLFATHOM_CHECK(require_vertex_array_object(gl));
  if (request.variant == kIndirect) GLFATHOM_CHECK(validate_indirect(gl, request));
  return drawing;
}

Refusal validate_feedback_draw(const Gl& gl, const Request& request) {
  Refusal drawing = validate_drawing(gl, request.get("mode"));
  if (drawing.is_error()) return drawing;
  const Ref<TransformFeedback> feedback = find_feedback(gl, request.as_uint(1));
  if (!feedback) return no_such("transform feedback object", request.as_uint(1), GL_INVALID_VALUE);
  GLFATHOM_CHECK(require_below(feedback_stream(request), raster::kVertexStreams, "the stream"));
  if (!gl[feedback].ended) return invalid_operation("the object has not finished a capture");
  GLFATHOM_CHECK(require_not_negative(instance_count(request), "the number of instances"));
  GLFATHOM_CHECK(require_vertex_array_object(gl));
  return drawing;
}

void read_vertices(const Gl& gl, const Request& request, const VertexSource& source, Stages& stages,
                   raster::Draw& draw) {
  draw.topology = topology_of(request.get("mode"));
  draw.index_size = index_size(request);
  if (draw.index_size != 0) draw.restart_index = restart_index(gl.parameters(), draw.index_size);
  draw.runs = read_runs(gl, request, source, stages);
  source.gather_attributes(stages, draw);
}

void draw_arrays(Gl& gl, const Request& request) {
  const uint32_t mode = request.get("mode");
  Stages stages = choose_stages(gl, mode);
  const VertexSource source(gl, request, request.compiled);
  DrawStep step{.first_call = gl.call(), .function = request.function->name, .mode = mode};
  auto draw = std::make_shared<raster::Draw>();
  read_vertices(gl, request, source, stages, *draw);
  if (stages.programs[raster::Stage::Vertex] == nullptr) {
    if (!gl.features().is_legacy()) {
      step.suppressed = "no program with a vertex shader is in use";
    } else if (source.feeding_slot(kPositionSlot) < 0) {
      step.suppressed = "GL_VERTEX_ARRAY is not enabled";
    }
  }
  if (step.suppressed != nullptr && !gl.is_inspected())
    return submit_draw(gl, std::move(draw), &stages, std::move(step));
  const auto again = [&](std::optional<Stages> chosen) {
    std::optional<SecondDraw> second;
    if (!chosen) return second;
    second = {{}, std::move(*chosen)};
    read_vertices(gl, request, source, second->stages, second->draw);
    return second;
  };
  std::optional<SecondDraw> storing = again(choose_storing_stages(gl, mode, stages));
  submit_draw(
      gl, std::move(draw), &stages, std::move(step), std::move(storing),
      again(choose_color_stages(
          gl, mode, source.feeding_slot(kColorSlot) < 0 ? MaterialSource::Nothing : MaterialSource::Colors)));
  if (gl.machine().color.is_followed && gl.is_within_call())
    gl.context().stale_material.note_begin(gl.context());
}

void array_element(Gl& gl, const Request& request) {
  const uint32_t element = request.as_uint(0);
  if (gl.parameters().is_on(GL_PRIMITIVE_RESTART) &&
      element == gl.parameters().as_enum(GL_PRIMITIVE_RESTART_INDEX))
    return restart_primitive(gl);
  const VertexSource source(gl, request, request.compiled);
  const int position = source.feeding_slot(kPositionSlot);
  Doubt doubt;
  const auto read = [&](int slot) {
    const ArrayAttribute& attribute = source.arrays().attributes[slot];
    const ArrayBinding& binding = source.arrays().bindings[attribute.binding];
    const uint64_t offset = binding.offset + attribute.relative_offset + uint64_t{element} * binding.stride;
    return decode_attribute(
        {source.bytes_at(binding.buffer, offset, element_size(attribute.format), doubt).bytes},
        attribute.format);
  };
  for (int slot = kPositionSlot + 1; slot < kSlotCount; ++slot) {
    if (slot != position && source.arrays().attributes[slot].enabled)
      set_attribute_bits(gl, slot, read(slot));
  }
  if (position >= 0) set_attribute_bits(gl, kPositionSlot, read(position));
  if (std::optional<OpenPrimitive>& primitive = gl.context().primitive)
    add_doubt(primitive->stages.doubt, doubt);
}

void draw_unmodelled(Gl& gl, const Request& request) {
  submit_unmodelled_draw(gl, request.function->name,
                         gl.doubt(std::string(request.function->name) + " is not modelled"));
}

}  // namespace

Refusal validate_drawing(const Gl& gl, uint32_t mode) {
  const bool is_legacy_mode = mode >= GL_QUADS && mode <= GL_POLYGON;
  if (mode > GL_PATCHES) return not_a(mode, "a primitive type");
  if (is_legacy_mode && !gl.features().is_legacy())
    return invalid_enum("quads and polygons do not exist in this profile; draw triangles");
  GLFATHOM_CHECK(require_complete(gl.draw_framebuffer()));
  const ActivePrograms programs = active_programs(gl);
  const bool tessellates = programs[raster::Stage::TessEvaluation] != nullptr;
  if (tessellates != (mode == GL_PATCHES))
    return invalid_operation("GL_PATCHES goes with tessellation shaders, and nothing else does");
  const Program* geometry = programs[raster::Stage::Geometry];
  if (geometry != nullptr && geometry->executable->code && !feeds_geometry(programs, mode))
    return invalid_operation("the geometry shader takes another type of primitive");
  for (const raster::Stage stage : {raster::Stage::Vertex, raster::Stage::Fragment}) {
    if (programs[stage] == nullptr && is_assembly_enabled(gl.context(), stage))
      return invalid_operation(
          "assembly programs are enabled, and the one that is bound has not been loaded");
  }
  Refusal capturing = validate_captured_primitives(gl, programs, mode);
  if (capturing.is_error()) return capturing;
  GLFATHOM_CHECK(validate_samplers(gl));
  return capturing;
}

void add_draw_handlers(HandlerTable& table) {
  table.add(
      "glDrawArrays{,Instanced,InstancedBaseInstance} glDraw{,Range}Elements{,BaseVertex} "
      "glDrawElementsInstanced{,BaseVertex}{,BaseInstance}",
      {validate_draw, draw_arrays, nullptr, kSingle});
  table.add("glMultiDraw{Arrays,Elements,ElementsBaseVertex}", {validate_draw, draw_arrays, nullptr, kMulti});
  table.add("gl{,Multi}Draw{Arrays,Elements}Indirect{,Count}",
            {validate_draw, draw_arrays, nullptr, kIndirect});
  table.add("glArrayElement", {.apply = array_element});
  table.add("glDrawTransformFeedback{,Stream}{,Instanced}",
            {validate_feedback_draw, draw_arrays, nullptr, kFeedback});
  table.add("glMultiModeDraw* glDrawTex* gl{,Multi}DrawMeshTasks*",
            {[](const Gl& gl, const Request&) {
               return gl.draw_framebuffer().is_complete() ? unsure() : ignored();
             },
             draw_unmodelled});
}

}  // namespace glfathom::replay
