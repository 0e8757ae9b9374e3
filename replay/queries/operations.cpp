#include "replay/queries/operations.h"

#include <fmt/core.h>

#include "replay/color/buffers.h"
#include "replay/draw/bound_memory.h"
#include "replay/draw/stages.h"
#include "replay/queries/images.h"
#include "replay/queries/sampled_textures.h"
#include "replay/session/session.h"

namespace glfathom::replay {
namespace {

class OperationLister : public Observer {
 public:
  FrameOperations operations;

  DrawWatch before_draw(Gl& gl, const DrawStep& step) override {
    constexpr uint64_t kVerticesOfTwoTriangles = 6;
    Operation& draw = add(gl, Operation::Kind::Draw, step.moment);
    draw.first_call = step.first_call;
    draw.draw = step.index;
    aim(gl, draw, step.target, gl.context().draw_framebuffer.ref);
    const ActivePrograms programs = programs_of(gl, step.edited.get());
    note_stores(gl, draw, programs);
    if (step.list == 0 && step.first_call == step.moment.call && !step.draw->pixels)
      note_arrays(gl, draw, std::string_view(step.function).find("Elements") != std::string_view::npos);
    if (const raster::Pipeline* pipeline = pipeline_of(step.color ? *step.color : *step.draw))
      note_inputs(gl, draw, *pipeline, programs);
    if (step.suppressed != nullptr) return {};

    const Surfaces::Access access = Surfaces::access_of(step.target, *step.draw);
    if (access.reads_depth) note(gl, draw.reads, {.plane = step.target.depth});
    if (access.reads_stencil) note(gl, draw.reads, {.plane = step.target.stencil});
    draw.may_replace_all = step.vertex_count <= kVerticesOfTwoTriangles && !access.reads_depth;
    for (const ColorBuffer& buffer : draw.buffers) {
      const raster::DrawBufferState* state =
          step.color ? &step.color->color->buffers[buffer.draw_buffer] : nullptr;
      if (state != nullptr && state->write_mask != 0) note(gl, draw.writes, {buffer.image});
      draw.may_replace_all &= state != nullptr && !state->blends;
    }
    if (access.writes_depth) note(gl, draw.writes, {.plane = step.target.depth});
    if (access.writes_stencil) note(gl, draw.writes, {.plane = step.target.stencil});
    return {};
  }

  void before_clear(Gl& gl, const ClearStep& step) override {
    Operation& clear = add(gl, Operation::Kind::Clear, step.moment);
    aim(gl, clear, step.target, gl.find<Framebuffer>(step.target.framebuffer));
    clear.may_replace_all = !step.clear.scissor;
    for (const ColorBuffer& buffer : clear.buffers) {
      if (step.color && step.color->write_masks[buffer.draw_buffer] != 0)
        note(gl, clear.writes, {buffer.image});
    }
    if (step.clear.depth) note(gl, clear.writes, {.plane = step.target.depth});
    if (step.clear.stencil && step.clear.stencil_write_mask != 0)
      note(gl, clear.writes, {.plane = step.target.stencil});
  }

  void before_dispatch(Gl& gl, const DispatchStep& step) override {
    Operation& dispatch = add(gl, Operation::Kind::Dispatch, step.moment);
    const ActivePrograms programs = programs_of(gl, step.edited.get(), true);
    note_stores(gl, dispatch, programs);
    if (step.pipeline) note_inputs(gl, dispatch, *step.pipeline, programs);
  }

  void after_transfer(Gl& gl, const Transfer& transfer) override {
    Operation& operation =
        add(gl, Operation::Kind::Transfer, gl.is_within_call() ? gl.coming_step() : Moment{gl.call()});
    operation.transfer = transfer;
    operation.may_replace_all =
        transfer.kind != Transfer::Kind::Mipmap && transfer.box.x == 0 && transfer.box.y == 0;
    if (transfer.from) note(gl, operation.reads, *transfer.from);
    note(gl, operation.writes, transfer.to);
  }

 private:
  Operation& add(const Gl& gl, Operation::Kind kind, Moment moment) {
    const std::vector<std::string>& groups = gl.context().debug_groups;
    if (operations.groups.empty() || operations.groups.back() != groups) operations.groups.push_back(groups);
    return operations.list.emplace_back(
        Operation{.kind = kind,
                  .moment = moment,
                  .first_call = moment.call,
                  .context = gl.context_id(),
                  .group = static_cast<uint32_t>(operations.groups.size() - 1)});
  }

  void aim(const Gl& gl, Operation& operation, const RenderTarget& target, Ref<Framebuffer> framebuffer) {
    operation.target = target;
    operation.buffers = draw_buffers(gl, framebuffer);
    if (framebuffer && !gl[framebuffer].label.empty())
      operations.framebuffer_labels[{gl.context_id(), target.framebuffer}] = gl[framebuffer].label;
  }

  void note(const Gl& gl, std::vector<uint32_t>& list, const ImageName& image, Ref<Buffer> buffer = {}) {
    const ColorImageName& color = image.color;
    const auto [entry, is_new] =
        indices_.try_emplace({buffer.id, color.texture.id, color.renderbuffer.id, color.window,
                              static_cast<uint32_t>(color.level), static_cast<uint32_t>(image.plane)},
                             operations.resources.size());
    if (is_new && buffer)
      operations.resources.push_back(
          {{}, buffer, fmt::format("buffer {}", buffer.name.value), gl[buffer].label});
    if (is_new && !buffer)
      operations.resources.push_back(
          {image, {}, name_of(gl.machine(), image), label_of(gl.machine(), image)});
    if (std::ranges::find(list, entry->second) == list.end()) list.push_back(entry->second);
  }
  void note(const Gl& gl, std::vector<uint32_t>& list, Ref<Buffer> buffer) {
    if (buffer) note(gl, list, {}, buffer);
  }
  void note(const Gl& gl, std::vector<uint32_t>& list, Ref<Texture> texture, int level) {
    if (gl[texture].target == GL_TEXTURE_BUFFER) return note(gl, list, gl[texture].buffer.buffer.ref);
    note(gl, list, image_of_level(gl.machine(), texture, level));
  }

  void note_arrays(const Gl& gl, Operation& draw, bool is_indexed) {
    const VertexArray& arrays = gl.vertex_array();
    for (const ArrayAttribute& attribute : arrays.attributes) {
      if (attribute.enabled) note(gl, draw.reads, arrays.bindings[attribute.binding].buffer);
    }
    if (is_indexed) note(gl, draw.reads, arrays.elements.ref);
  }

  void note_inputs(const Gl& gl, Operation& operation, const raster::Pipeline& pipeline,
                   const ActivePrograms& programs) {
    for (const raster::TextureNeed& need : pipeline.needs().textures) {
      const SampledTexture sampled = sampled_texture(gl, programs, need);
      const bool is_bound = sampled.texture.name || !gl[sampled.texture].level(sampled.base_level).is_empty();
      if (need.reads_texels && is_bound) note(gl, operation.reads, sampled.texture, sampled.base_level);
    }
    for (const raster::BlockNeed& need : pipeline.needs().blocks)
      note(gl, operation.reads, block_memory(gl, *programs[need.stage], need.index).owner.buffer);
    for (const raster::ImageNeed& need : pipeline.needs().images) {
      const auto unit = gl.context().image_units.find(programs[need.stage]->uniform_storage[need.index]);
      if (unit != gl.context().image_units.end() && unit->second.access != GL_WRITE_ONLY && !need.is_written)
        note(gl, operation.reads, unit->second.texture, unit->second.level);
    }
  }

  void note_stores(const Gl& gl, Operation& operation, const ActivePrograms& programs) {
    for (const raster::Stage stage : raster::kStages) {
      const raster::Program* code =
          programs[stage] != nullptr ? programs[stage]->executable->code.get() : nullptr;
      if (code == nullptr || !code->stores_in(stage)) continue;
      for (uint32_t block = 0; block < code->blocks.size(); ++block) {
        if (code->blocks[block].is_written)
          note(gl, operation.stores, block_memory(gl, *programs[stage], block).owner.buffer);
      }
      for (const raster::Uniform& uniform : code->uniforms) {
        for (uint32_t i = 0;
             uniform.type.scalar == raster::ScalarType::Image && i < std::max(uniform.array_size, 1U); ++i) {
          const auto unit =
              gl.context().image_units.find(programs[stage]->uniform_storage[uniform.offset + i]);
          if (unit != gl.context().image_units.end() && unit->second.access != GL_READ_ONLY)
            note(gl, operation.stores, unit->second.texture, unit->second.level);
        }
      }
    }
    const TransformFeedback& feedback = gl[gl.context().transform_feedback];
    for (const auto& [index, range] : feedback.buffers) {
      if (feedback.is_capturing() && operation.kind == Operation::Kind::Draw)
        note(gl, operation.stores, range.buffer.ref);
    }
    operation.writes = operation.stores;
  }

  std::map<std::array<uint32_t, 6>, uint32_t> indices_;
};

}  // namespace

FrameOperations list_operations(Session& session, Machine machine, CallNumber end) {
  OperationLister lister;
  RunOptions options = session.options();
  options.describes_color = true;
  session.resume(machine, end, lister, options);
  return std::move(lister.operations);
}

}  // namespace glfathom::replay
