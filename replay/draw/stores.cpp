#include "replay/draw/stores.h"

#include <algorithm>

#include "raster/renderer.h"
#include "replay/draw/inputs.h"
#include "replay/limits.h"

namespace glfathom::replay {
namespace {

using raster::Stage;

// The memory that a job writes, and the places in its inputs that show parts of it.
class Workspace {
 public:
  struct Part {
    size_t output = SIZE_MAX;
    uint64_t offset = 0, size = 0;
  };

  // Everything that is written must be added before any input is.
  Part add_output(Gl& gl, const BoundMemory& memory, Stages& stages) {
    if (memory.owner.buffer) ranges.push_back(memory);
    if (memory.owner && std::ranges::find(owners, memory.owner) == owners.end()) {
      owners.push_back(memory.owner);
      contents.push_back(contents_of(gl, memory.owner, stages.doubt));
      contents.back().add_needs(stages.late.needs);
      if (!contents.back().is_pending()) stages.late.held.push_back(contents.back().memory());
    }
    return part_of(memory);
  }

  // False when the memory is not among the outputs.
  bool add_input(LateInputs::Place place, const BoundMemory& memory) {
    const Part part = part_of(memory);
    if (part.output < owners.size()) inputs_.emplace_back(place, part);
    return part.output < owners.size();
  }

  std::span<std::byte> writable(const Part& part) {
    return part.output < owners.size() ? contents[part.output].writable(part.offset, part.size)
                                       : std::span<std::byte>();
  }

  void lend_to(raster::Draw& draw) {
    for (const auto& [place, part] : inputs_) place.in(draw) = {writable(part)};
    draw.inputs.is_writable = true;
  }

  JobResult finish() const {
    JobResult result{.caveats = {.is_computed = true}};
    for (const BufferContents& each : contents) result.outputs.push_back(each.bytes());
    return result;
  }

  std::vector<MemoryOwner> owners;
  std::vector<BoundMemory> ranges;  // of the buffers among them
  std::vector<BufferContents> contents;

 private:
  Part part_of(const BoundMemory& memory) const {
    const auto found = std::ranges::find(owners, memory.owner);
    return found == owners.end()
               ? Part()
               : Part{static_cast<size_t>(found - owners.begin()), memory.offset, memory.size};
  }

  std::vector<std::pair<LateInputs::Place, Part>> inputs_;
};

void gather_into(Gl& gl, Stages& stages, raster::Draw& draw, Workspace& workspace) {
  const raster::PipelineNeeds& needs = stages.pipeline->needs();
  for (const raster::BlockNeed& need : needs.blocks) {
    if (need.is_written)
      workspace.add_output(gl, block_memory(gl, *stages.programs[need.stage], need.index), stages);
  }
  for (const raster::ImageNeed& need : needs.images) {
    raster::StorageImage unused;
    const uint32_t unit = stages.programs[need.stage]->uniform_storage[need.index];
    if (need.is_written) workspace.add_output(gl, image_memory(gl, unit, unused, stages.doubt), stages);
  }
  gather_inputs(gl, stages, draw.inputs, [&](LateInputs::Place place, const BoundMemory& memory) {
    return workspace.add_input(place, memory);
  });
  const auto hold = [&](const raster::SharedBytes& bytes) {
    stages.late.held.push_back({bytes.bytes.data(), bytes.bytes.size()});
  };
  for (const raster::VertexAttribute& attribute : draw.inputs.attributes) hold(attribute.data);
  for (const raster::SharedBytes& block : draw.inputs.blocks) hold(block);
  stages.late.held.push_back({nullptr, draw.inputs.constants.size() * sizeof(uint32_t)});
}

bool is_capturing(const Gl& gl) { return gl[gl.context().transform_feedback].is_capturing(); }

bool counts_this_draw(const Gl& gl, uint32_t query_target) {
  return query_target == GL_PRIMITIVES_GENERATED || (counts_primitives(query_target) && is_capturing(gl));
}

// Where transform feedback goes on from.
struct Capturing {
  std::array<raster::FeedbackLayout, raster::kFeedbackBuffers> layouts{};
  std::array<Workspace::Part, raster::kFeedbackBuffers> ranges{};
  Job::Shared earlier;

  std::array<uint64_t, raster::kFeedbackBuffers> sizes{};

  raster::Feedback open(Workspace& workspace) {
    raster::Feedback feedback;
    for (size_t i = 0; i < layouts.size(); ++i) {
      const std::span<std::byte> range = workspace.writable(ranges[i]);
      sizes[i] = range.size();
      const uint64_t used = earlier ? earlier->result().captured_bytes[i] : 0;
      feedback.buffers[i] = {layouts[i], range.subspan(std::min<uint64_t>(used, range.size()))};
    }
    return feedback;
  }

  void close(const raster::Feedback& feedback, JobResult& result) const {
    result.primitives = feedback.streams;
    for (size_t i = 0; i < layouts.size(); ++i) {
      if (layouts[i].stride == 0) continue;
      result.captured_bytes[i] = sizes[i] - feedback.buffers[i].room.size();
      const raster::Feedback::Counts& counts = feedback.streams[layouts[i].stream];
      result.overflowed[layouts[i].stream] = counts.written < counts.generated;
    }
  }
};

Capturing start_capturing(Gl& gl, Stages& stages, Workspace& workspace) {
  if (!is_capturing(gl)) return {};
  const TransformFeedback& feedback = gl[gl.context().transform_feedback];
  Capturing capturing{.layouts = feedback.layouts, .earlier = feedback.progress.job};
  stages.late.needs.add(capturing.earlier);
  add_doubt(stages.doubt, feedback.progress.doubt);
  for (const auto& [index, range] : feedback.buffers) {
    if (index < capturing.ranges.size() && feedback.layouts[index].stride != 0)
      capturing.ranges[index] =
          workspace.add_output(gl, {{range.buffer.ref}, range.offset, range.size}, stages);
  }
  return capturing;
}

// Only early tests keep a fragment from storing.
std::shared_ptr<Surfaces> planes_tested_early(Gl& gl, Stages& stages, const raster::Draw& draw,
                                              const RenderTarget& target) {
  const raster::ShadingInfo& info = stages.pipeline->info();
  if (!info.has_fragment_stage) return nullptr;
  add_doubt(stages.doubt, gl.draw_framebuffer().doubt);
  if (!info.early_fragment_tests) return nullptr;
  add_doubt(stages.doubt, gl.surfaces().inherited_doubt(target, draw, gl.call()));
  return gl.surfaces().excerpt({target.depth, target.stencil}, gl.renderer(), stages.late);
}

void doubt_buffer(Gl& gl, Ref<Buffer> buffer, const Doubt& doubt) {
  if (buffer && !is_unusable(gl[buffer].doubt)) gl.edit(buffer).doubt = doubt;
}

// For a program that could not be compiled, or whose code is over the limits.
void doubt_all_that_may_be_written(Gl& gl, const Stages& stages, bool is_dispatch) {
  const Context& context = gl.context();
  for (const Stage stage : raster::kStages) {
    const Program* program = stages.programs[stage];
    if (program == nullptr || is_dispatch != (stage == Stage::Compute)) continue;
    const raster::Program* code = program->executable->code.get();
    if (code != nullptr && !code->stores_in(stage)) continue;
    for (const auto& [place, range] : context.indexed_buffers) {
      if (code == nullptr &&
          (place.first == GL_SHADER_STORAGE_BUFFER || place.first == GL_ATOMIC_COUNTER_BUFFER))
        doubt_buffer(gl, range.buffer.ref, stages.doubt);
    }
    for (uint32_t block = 0; code != nullptr && block < code->blocks.size(); ++block) {
      if (code->blocks[block].is_written)
        doubt_buffer(gl, block_memory(gl, *program, block).owner.buffer, stages.doubt);
    }
    for (const auto& [index, unit] : context.image_units) {
      if (unit.access == GL_READ_ONLY) continue;
      add_doubt(gl.edit(unit.texture).doubt, stages.doubt);
      doubt_buffer(gl, gl[unit.texture].buffer.buffer.ref, stages.doubt);
    }
  }
  if (is_dispatch || !is_capturing(gl)) return;
  for (const auto& [index, range] : gl[context.transform_feedback].buffers)
    doubt_buffer(gl, range.buffer.ref, stages.doubt);
}

Doubt doubt_about_end(raster::DispatchEnd end, CallNumber call) {
  if (end == raster::DispatchEnd::DivergentBarrier)
    return make_doubt("it uses what a compute shader wrote, whose invocations did not all reach a barrier",
                      call);
  return end == raster::DispatchEnd::OutOfSteps ? stopped_shader_doubt(call) : nullptr;
}

bool is_within_limits(const raster::Dispatch& work) {
  double invocations = 1;
  for (size_t axis = 0; axis < 3; ++axis) invocations *= 1.0 * work.groups[axis] * work.group_size[axis];
  return invocations <= static_cast<double>(kMaxInvocationsInDispatch);
}

}  // namespace

std::optional<Stages> choose_storing_stages(Gl& gl, uint32_t mode, const Stages& for_depth) {
  bool stores = is_capturing(gl);
  for (const Stage stage : raster::kStages) {
    const Program* program = stage == Stage::Compute ? nullptr : for_depth.programs[stage];
    stores |=
        program != nullptr && (!program->executable->code || program->executable->code->stores_in(stage));
  }
  for (const auto& [place, query] : gl.context().active_queries) stores |= counts_this_draw(gl, place.first);
  if (!stores) return std::nullopt;
  return choose_stages(gl, mode, raster::Goal::Stores);
}

Stores::Stores(Gl& gl, SecondDraw storing, const RenderTarget& target) : stages_(std::move(storing.stages)) {
  if (stages_.lacks_code) return;
  raster::Draw& draw = storing.draw;
  draw.shading = stages_.pipeline;
  Workspace workspace;
  Capturing capturing = start_capturing(gl, stages_, workspace);
  gather_into(gl, stages_, draw, workspace);
  const std::shared_ptr<Surfaces> planes = planes_tested_early(gl, stages_, draw, target);
  written_ = workspace.owners;
  ranges_ = workspace.ranges;
  for (const BufferContents& contents : workspace.contents) sizes_.push_back(contents.size());

  auto work = [draw = std::move(draw), late = stages_.late, workspace = std::move(workspace), capturing,
               planes, target, call = gl.call()]() mutable {
    late.complete(draw);
    workspace.lend_to(draw);
    raster::Feedback feedback = capturing.open(workspace);
    const raster::Target pixels =
        planes ? planes->rendered(target, job_renderer())
               : raster::Target{.extent = target.extent, .is_window = target.framebuffer == 0};
    const bool stopped = job_renderer().perform_stores(pixels, draw, feedback).shader_stopped;
    JobResult result = workspace.finish();
    capturing.close(feedback, result);
    if (stopped) result.caveats.doubt = stopped_shader_doubt(call);
    return result;
  };
  job_ = Job::make(stages_.late.needs, std::move(work), stages_.late.held);
}

Stores::Stores(Gl& gl, Stages stages, std::function<raster::Dispatch()> size)
    : stages_(std::move(stages)), is_dispatch_(true) {
  if (stages_.lacks_code) return;
  raster::Draw inputs;
  Workspace workspace;
  gather_into(gl, stages_, inputs, workspace);
  written_ = workspace.owners;
  ranges_ = workspace.ranges;
  for (const BufferContents& contents : workspace.contents) sizes_.push_back(contents.size());

  auto work = [draw = std::move(inputs), late = stages_.late, pipeline = stages_.pipeline,
               workspace = std::move(workspace), size = std::move(size), call = gl.call()]() mutable {
    late.complete(draw);
    workspace.lend_to(draw);
    const raster::Dispatch groups = size();
    const Doubt doubt =
        is_within_limits(groups)
            ? doubt_about_end(pipeline->dispatch(draw.inputs, groups), call)
            : make_doubt("it uses what a dispatch wrote that has more invocations than glfathom's limit",
                         call);
    JobResult result = workspace.finish();
    result.caveats.doubt = doubt;
    return result;
  };
  job_ = Job::make(stages_.late.needs, std::move(work), stages_.late.held);
}

void Stores::commit(Gl& gl) const {
  if (!job_) doubt_all_that_may_be_written(gl, stages_, is_dispatch_);
  for (size_t i = 0; i < written_.size(); ++i)
    replace_contents(gl, written_[i], {job_, i, sizes_[i]}, stages_.doubt);
  for (const BoundMemory& range : ranges_)
    gl.edit(range.owner.buffer).writes.note(range.offset, range.size, gl.call());
  if (is_dispatch_) return;
  if (is_capturing(gl)) gl.edit(gl.context().transform_feedback).progress = {job_, stages_.doubt};
  for (const auto& [place, ref] : gl.context().active_queries) {
    if (!counts_this_draw(gl, place.first)) continue;
    Query& query = gl.edit(ref);
    if (job_) query.counted.push_back(job_);
    // Otherwise the count follows from the draw's size, whatever its vertices hold.
    const raster::ShadingInfo& info = stages_.pipeline->info();
    if (!job_ || info.has_geometry_stage || info.has_tessellation || stages_.is_size_in_doubt)
      add_doubt(query.doubt, stages_.doubt);
  }
}

}  // namespace glfathom::replay
