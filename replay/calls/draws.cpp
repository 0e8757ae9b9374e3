// Every draw that takes its vertices from arrays.
#include <algorithm>

#include "replay/calls/framebuffers.h"
#include "replay/calls/immediate.h"
#include "replay/calls/sampler_conflicts.h"
#include "replay/calls/vertex_arrays.h"
#include "replay/draw/submit.h"
#include "replay/draw/vertex_source.h"
#include "replay/limits.h"

namespace glfathom::replay {
namespace {

enum DrawForm { kSingle, kMulti, kIndirect };

raster::GeometryInput geometry_input_of(uint32_t mode) {
  using enum raster::GeometryInput;
  if (mode >= GL_LINES_ADJACENCY)
    return mode <= GL_LINE_STRIP_ADJACENCY ? LinesAdjacency : TrianglesAdjacency;
  return mode == GL_POINTS ? Points : mode <= GL_LINE_STRIP ? Lines : Triangles;
}

int index_size(const Request& request) {
  return request.has("type") ? 1 << (request.get("type") - GL_UNSIGNED_BYTE) / 2 : 0;
}

int instance_count(const Request& request) {
  return request.get_int("instancecount", request.get_int("primcount", 1));
}

uint32_t command_size(const Request& request) { return request.has("type") ? 20 : 16; }
uint32_t command_stride(const Request& request) {
  return request.get("stride") != 0 ? request.get("stride") : command_size(request);
}
int most_commands(const Request& request) {
  return request.get_int("maxdrawcount", request.get_int("drawcount", 1));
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

class RunReader {
 public:
  RunReader(const Gl& gl, const Request& request, const VertexSource& source, Doubt& doubt)
      : gl_(gl), request_(request), source_(source), doubt_(doubt), index_size_(index_size(request)) {}

  std::vector<raster::VertexRun> read() {
    if (request_.variant == kSingle) return {single()};
    return request_.variant == kMulti ? multi() : indirect();
  }

 private:
  raster::SharedBytes indices_at(uint64_t offset, uint32_t count) {
    return source_.bytes_at(source_.arrays().elements.ref, offset, uint64_t{count} * index_size_, doubt_);
  }

  raster::VertexRun single() {
    raster::VertexRun run{request_.get("first"),
                          request_.get("count"),
                          {},
                          request_.get_int("basevertex"),
                          static_cast<uint32_t>(instance_count(request_)),
                          request_.get("baseinstance")};
    if (index_size_ == 0) return run;
    const format::Pointer& indices = request_.pointer(request_.at("indices"));
    if (indices.kind == format::PointerKind::Data) {
      const format::Bytes bytes = indices.data.load().retained();
      run.indices = {bytes.span, bytes.owner};
    } else if (source_.arrays().elements.ref || indices.address != 0) {
      run.indices = indices_at(indices.address, run.count);
    }
    return run;
  }

  std::vector<raster::VertexRun> multi() {
    const format::Bytes counts = request_.data(request_.at("count"));
    const format::Bytes starts =
        request_.data(index_size_ == 0 ? request_.at("first") : request_.at("indices"));
    const format::Bytes bases =
        request_.has("basevertex") ? request_.data(request_.at("basevertex")) : format::Bytes();
    std::vector<raster::VertexRun> runs;
    for (size_t i = 0; i < std::min<size_t>(request_.get("drawcount"), counts.count<uint32_t>()); ++i) {
      const auto count = counts.element<uint32_t>(i);
      if (index_size_ == 0) {
        runs.push_back({starts.element<uint32_t>(i), count});
      } else {
        runs.push_back({0, count, indices_at(starts.element<uint64_t>(i), count), bases.element<int32_t>(i)});
      }
    }
    return runs;
  }

  format::Bytes bound_bytes(uint32_t target, uint64_t offset) {
    const Buffer& buffer = gl_[gl_.bound_buffer(target)];
    add_doubt(doubt_, buffer.doubt);
    return buffer.contents.range(offset);
  }

  std::vector<raster::VertexRun> indirect() {
    const size_t where = request_.at("indirect");
    const format::Bytes commands = gl_.bound_buffer(GL_DRAW_INDIRECT_BUFFER)
                                       ? bound_bytes(GL_DRAW_INDIRECT_BUFFER, request_.address(where))
                                       : request_.data(where);
    uint32_t count = most_commands(request_);
    if (request_.has("maxdrawcount"))
      count =
          std::min(count, bound_bytes(GL_PARAMETER_BUFFER, request_.get64("drawcount")).element<uint32_t>(0));
    check_limit(count, kMaxRunsInDraw, "the number of commands in an indirect draw");
    std::vector<raster::VertexRun> runs;
    for (uint64_t i = 0; i < count; ++i) {
      const auto word = [&](int field) {
        return commands.element<uint32_t>(i * command_stride(request_) / 4 + field);
      };
      if (index_size_ == 0) {
        runs.push_back({word(2), word(0), {}, 0, word(1), word(3)});
      } else {
        runs.push_back({0, word(0), indices_at(uint64_t{word(2)} * index_size_, word(0)),
                        static_cast<int32_t>(word(3)), word(1), word(4)});
      }
    }
    return runs;
  }

  const Gl& gl_;
  const Request& request_;
  const VertexSource& source_;
  Doubt& doubt_;
  int index_size_;
};

void draw_arrays(Gl& gl, const Request& request) {
  const uint32_t mode = request.get("mode");
  Stages stages = choose_stages(gl, mode);
  const VertexSource source(gl, request, request.compiled);
  DrawStep step{.first_call = gl.call(), .function = request.function->name, .mode = mode};
  auto draw = std::make_shared<raster::Draw>();
  draw->topology = topology_of(mode);
  draw->index_size = index_size(request);
  if (draw->index_size != 0) draw->restart_index = restart_index(gl.parameters(), draw->index_size);
  draw->runs = RunReader(gl, request, source, stages.doubt).read();
  source.gather_attributes(stages, *draw);
  if (stages.programs[raster::Stage::Vertex] == nullptr) {
    if (!gl.features().is_legacy()) {
      step.suppressed = "no program with a vertex shader is in use";
    } else if (source.feeding_slot(kPositionSlot) < 0) {
      step.suppressed = "GL_VERTEX_ARRAY is not enabled";
    }
  }
  submit_draw(gl, std::move(draw), &stages, std::move(step));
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
  if (geometry != nullptr && !tessellates && geometry->executable->code &&
      (is_legacy_mode || geometry->executable->code->geometry_input != geometry_input_of(mode))) {
    return invalid_operation("the geometry shader takes another type of primitive");
  }
  return validate_samplers(gl);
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
  table.add("glDrawTransformFeedback* glMultiModeDraw* glDrawTex* gl{,Multi}DrawMeshTasks*",
            {[](const Gl& gl, const Request&) {
               return gl.draw_framebuffer().is_complete() ? unsure() : ignored();
             },
             draw_unmodelled});
  table.add("glDispatchCompute*",
            {[](const Gl& gl, const Request&) {
               return active_programs(gl)[raster::Stage::Compute] != nullptr
                          ? unsure()
                          : invalid_operation("no compute shader is in use");
             },
             [](Gl& gl, const Request&) { doubt_side_effects(gl, active_programs(gl), true); }});
}

}  // namespace glfathom::replay
