#include "replay/draw/submit.h"

#include <algorithm>

#include "replay/choices/raster_traits.h"
#include "replay/color/accumulation.h"
#include "replay/color/passes.h"
#include "replay/draw/derived_state.h"
#include "replay/draw/inputs.h"
#include "replay/draw/overridden_state.h"

namespace glfathom::replay {
namespace {

const char* suppression(const Gl& gl) {
  const Context& context = gl.context();
  if (context.parameters.is_on(GL_RASTERIZER_DISCARD)) return "GL_RASTERIZER_DISCARD is enabled";
  if (context.parameters.as_enum(GL_RENDER_MODE) != GL_RENDER) return "the render mode is not GL_RENDER";
  if (context.condition && !context.condition->draws)
    return "the query of conditional rendering passed no samples";
  return nullptr;
}

Ref<Query> occlusion_query(const Context& context) {
  for (const auto& [place, query] : context.active_queries) {
    if (counts_samples(place.first)) return query;
  }
  return {};
}

bool shades_flat(const Gl& gl, const ActivePrograms& programs) {
  const bool has_flat_colors = gl.context().derived.key.flat_shading;
  const Program* fragment = programs[raster::Stage::Fragment];
  if (fragment == nullptr) return has_flat_colors;
  const raster::Program* code = fragment->executable->code.get();
  return code != nullptr && (code->reads_flat_input || (has_flat_colors && code->reads_shade_model_color));
}

Doubt doubt_about_clear(const Gl& gl, const ClearStep& step, const ResolvedFramebuffer& framebuffer) {
  Doubt doubt = gl.suspicion(step.target);
  add_doubt(doubt, framebuffer.doubt);
  // glClearBuffer clamps only for a fixed-point buffer (GL 4.6, section 17.4.3.1).
  const double depth = step.clear.depth.value_or(0);
  if (!(depth >= 0 && depth <= 1) &&
      gl.surfaces().info(step.target.depth).depth_format == raster::DepthFormat::Float32)
    add_doubt(
        doubt,
        gl.doubt("its floating-point depth was cleared to a value outside 0 to 1, which glfathom clamps"));
  return doubt;
}

void run(Gl& gl, DrawStep& step) {
  Surfaces& surfaces = gl.surfaces();
  const CallNumber call = step.moment.call;
  const Ref<Query> query = occlusion_query(gl.context());
  // Where colour is followed, its passes do the rendering.
  const bool follows_color = gl.machine().color.is_followed,
             renders_now = gl.options().render_every_draw && !follows_color;
  if (step.late && (query || gl.options().render_every_draw || step.late->needs.are_met()))
    step = step.completed();
  if (step.color) add_doubt(step.color_doubt, step.doubt);
  const DrawWatch watch = gl.observer().before_draw(gl, step);
  if (step.late && (watch.observation != nullptr || watch.statistics != nullptr)) step = step.completed();
  if (step.order) surfaces.add_caveats(step.target, *step.draw, {.order = step.order}, call);
  const bool is_in_pass = follows_color && add_to_color_pass(gl, step);
  raster::DrawStatistics statistics;
  if (watch.observation != nullptr) {
    statistics =
        surfaces.observe(step.target, *step.draw, step.doubt, call, gl.renderer(), *watch.observation);
  } else if (query) {
    surfaces.draw_now(step.target, step.draw, step.doubt, call, gl.renderer(), &statistics);
    gl.finish();
  } else if (watch.statistics != nullptr || renders_now) {
    surfaces.draw_now(step.target, step.draw, step.doubt, call, gl.renderer(), watch.statistics);
  } else {
    surfaces.draw(step.target, step.draw, step.doubt, call, step.late);
    surfaces.flush_if_stale(CallNumber(0), gl.renderer());
  }

  if (is_in_pass) follow_planes(gl.machine());
  if (watch.statistics != nullptr && (watch.observation != nullptr || query)) *watch.statistics = statistics;
  if (query) {
    Query& counter = gl.edit(query);
    counter.samples_passed += statistics.samples.passed;
    add_doubt(counter.order, step.order);
    if (step.target.has_depth()) counter.tested = gl.contents_of(step.target.depth);
    add_doubt(counter.doubt, statistics.shader_stopped ? stopped_shader_doubt(call) : step.doubt);
  }
  gl.observer().after_draw(gl, step);
}

// What a draw takes from the context, besides its inputs.
void set_up(Gl& gl, raster::Draw& draw, const Stages& stages, const DrawStep& step) {
  draw.state.point.size_from_vertex = stages.point_size_from_vertex;
  draw.shading = stages.pipeline;
  draw.inputs.rounding_seed = gl.options().rounding_seed;
  draw.is_smooth_and_direct = step.mode == GL_QUADS && step.list == 0 &&
                              gl.features().is_reference_driver() && !shades_flat(gl, stages.programs);
  if (step.mode == GL_PATCHES)
    draw.patch_vertices = std::min(gl.parameters().as_int(GL_PATCH_VERTICES), raster::kMaxPatchVertices);
  if (stages.pipeline->info().layout.viewport != raster::kNoRow)
    draw.viewports = indexed_viewports(gl.context(), draw.state);
}

std::optional<Stores> prepare_stores(Gl& gl, SecondDraw storing, const raster::RasterState& state,
                                     const DrawStep& step) {
  const std::optional<Context::Condition>& condition = gl.context().condition;
  if (condition && !condition->draws && !condition->doubt) return std::nullopt;
  if (condition) add_doubt(storing.stages.doubt, condition->doubt);
  storing.stages.is_size_in_doubt |= condition && condition->doubt;
  storing.draw.state = state;
  set_up(gl, storing.draw, storing.stages, step);
  return Stores(gl, std::move(storing), step.target);
}

void prepare_color(Gl& gl, SecondDraw coloring, const raster::RasterState& state, DrawStep& step) {
  auto draw = std::make_shared<raster::Draw>(std::move(coloring.draw));
  Stages& stages = coloring.stages;
  draw->state = state;
  draw->color = stages.color;
  step.edited = stages.edited;
  set_up(gl, *draw, stages, step);
  gather_inputs(gl, stages, draw->inputs);
  step.color = std::move(draw);
  step.color_doubt = step.doubt;
  add_doubt(step.color_doubt, stages.doubt);
  add_doubt(step.color_doubt,
            (gl.options().render_every_draw ? stages.late.needs.meet() : stages.late.needs.known()).doubt);
  if (!stages.late.is_empty()) step.color_late = std::make_shared<const LateInputs>(std::move(stages.late));
}

std::shared_ptr<const raster::ColorClear> color_clear(const raster::ColorState& state,
                                                      const ClearValues& values) {
  raster::ColorClear clear{.color = values.color, .encodes_srgb = state.encodes_srgb};
  for (int i = 0; i < raster::kDrawBuffers; ++i)
    clear.write_masks[i] = (values.draw_buffers >> i & 1) != 0 ? state.buffers[i].write_mask : 0;
  return clear.write_masks == raster::ColorClear().write_masks
             ? nullptr
             : std::make_shared<const raster::ColorClear>(clear);
}

}  // namespace

DrawStep DrawStep::completed() const {
  DrawStep step = *this;
  if (!late) return step;
  auto whole = std::make_shared<raster::Draw>(*draw);
  const Caveats caveats = late->complete(*whole);
  add_doubt(step.doubt, caveats.doubt);
  step.order = caveats.order;
  step.vertex_count = count_vertices(*whole);
  step.draw = std::move(whole);
  step.late = nullptr;
  return step;
}

void submit_draw(Gl& gl, std::shared_ptr<raster::Draw> draw, Stages* stages, DrawStep step,
                 std::optional<SecondDraw> storing, std::optional<SecondDraw> coloring) {
  gl.check_cancelled();
  Context& context = gl.context();
  Machine& machine = gl.machine();
  step.moment = gl.next_step();
  step.frame = machine.frame;
  step.index = machine.draws_in_frame++;
  step.list = gl.running_lists().empty() ? 0 : gl.running_lists().back();
  step.vertex_count = count_vertices(*draw);

  draw->state = refresh_derived_state(context).raster;
  step.overridden = apply_overrides(gl, step.first_call, step.moment, draw->state);
  if (step.suppressed == nullptr) step.suppressed = suppression(gl);
  if (stages != nullptr) {
    set_up(gl, *draw, *stages, step);
    step.edited = stages->edited;
    if (step.suppressed == nullptr) gather_inputs(gl, *stages, draw->inputs);
    if (step.suppressed == nullptr && !stages->late.is_empty())
      step.late = std::make_shared<const LateInputs>(std::move(stages->late));
    add_doubt(step.doubt, stages->doubt);
  }

  const ResolvedFramebuffer& framebuffer = gl.draw_framebuffer();
  step.target = framebuffer.target;
  if (step.suppressed == nullptr) {
    add_doubt(step.doubt, gl.suspicion(step.target));
    add_doubt(step.doubt, context.doubt);
    add_doubt(step.doubt, framebuffer.doubt);
    add_doubt(step.doubt, gl.surfaces().inherited_doubt(step.target, *draw, gl.call()));
    const bool makes_polygons = step.mode >= GL_TRIANGLES ||
                                (stages != nullptr && stages->programs[raster::Stage::Geometry] != nullptr);
    add_doubt(step.doubt, apply_raster_traits(gl, makes_polygons, draw->state));

  } else {
    draw->runs.clear();
    draw->pixels = nullptr;
    step.doubt = nullptr;
  }
  if (context.condition) add_doubt(step.doubt, context.condition->doubt);
  if (stages != nullptr && stages->lacks_code) gl.note_unchecked(step.function);
  if (coloring && (step.suppressed == nullptr || coloring->stages.is_inspected))
    prepare_color(gl, std::move(*coloring), draw->state, step);
  const std::optional<Stores> stores =
      storing ? prepare_stores(gl, std::move(*storing), draw->state, step) : std::nullopt;
  if (!machine.color.is_followed && step.suppressed == nullptr)
    gl.mark_rendered_color(context.draw_framebuffer.ref);
  step.draw = std::move(draw);
  run(gl, step);
  if (stores) stores->commit(gl);
}

void submit_unmodelled_draw(Gl& gl, const char* function, const Doubt& doubt) {
  Stages stages = choose_stages(gl, GL_TRIANGLES);
  auto draw = std::make_shared<raster::Draw>();
  draw->inputs.attributes.resize(stages.pipeline->needs().attributes.size(), {.is_constant = true});
  std::optional<SecondDraw> storing;
  if (std::optional<Stages> chosen = choose_storing_stages(gl, GL_TRIANGLES, stages)) {
    chosen->lacks_code = true;
    chosen->doubt = doubt;
    storing = {{}, std::move(*chosen)};
  }
  std::optional<SecondDraw> coloring;
  if (std::optional<Stages> chosen = choose_color_stages(gl, GL_TRIANGLES)) {
    coloring = {{}, std::move(*chosen)};
    coloring->draw.inputs.attributes.resize(coloring->stages.pipeline->needs().attributes.size(),
                                            {.is_constant = true});
  }
  submit_draw(gl, std::move(draw), &stages, {.first_call = gl.call(), .function = function, .doubt = doubt},
              std::move(storing), std::move(coloring));
}

void submit_clear(Gl& gl, Ref<Framebuffer> framebuffer, uint32_t mask, ClearValues values) {
  Context& context = gl.context();
  const ResolvedFramebuffer resolved = framebuffer == context.draw_framebuffer.ref
                                           ? gl.draw_framebuffer()
                                           : gl.resolve(framebuffer, context.draw_window);
  const raster::RasterState& state = refresh_derived_state(context).raster;
  ClearStep step{
      .moment = gl.next_step(), .mask = mask, .target = resolved.target, .suppressed = suppression(gl)};
  ClearState used{values.depth, state.depth.write, state.stencil.front.write_mask, state.scissor};
  step.overridden = apply_overrides(gl, step.moment, used);
  step.clear = {.stencil_write_mask = used.stencil_mask, .scissor = used.scissor};
  const bool follows_color = gl.machine().color.is_followed;
  if (step.suppressed == nullptr) {
    if ((mask & GL_DEPTH_BUFFER_BIT) != 0 && used.depth_mask && step.target.has_depth())
      step.clear.depth = used.depth;
    if ((mask & GL_STENCIL_BUFFER_BIT) != 0 && step.target.has_stencil())
      step.clear.stencil = static_cast<uint8_t>(values.stencil);
    if ((mask & GL_COLOR_BUFFER_BIT) != 0)
      step.color = color_clear(*overridden_color_state(gl, step.moment), values);
    if (follows_color) step.clear.color = step.color;
    if ((mask & GL_COLOR_BUFFER_BIT) != 0 && !follows_color) gl.mark_rendered_color(framebuffer);
    if ((mask & GL_ACCUM_BUFFER_BIT) != 0) clear_accumulation(gl);
  }

  gl.observer().before_clear(gl, step);
  Doubt color_doubt = is_unusable(resolved.doubt) ? resolved.doubt : nullptr;
  if (context.condition) add_doubt(color_doubt, context.condition->doubt);
  const bool is_in_pass = follows_color && add_to_color_pass(gl, framebuffer, step, color_doubt);
  gl.surfaces().clear(step.target, step.clear, step.moment);
  if (is_in_pass) follow_planes(gl.machine());
  if (step.clear.depth) gl.surfaces().add_doubt(step.target.depth, doubt_about_clear(gl, step, resolved));
  if (context.condition) {
    if ((mask & GL_DEPTH_BUFFER_BIT) != 0)
      gl.surfaces().add_doubt(step.target.depth, context.condition->doubt);
    if ((mask & GL_STENCIL_BUFFER_BIT) != 0)
      gl.surfaces().add_doubt(step.target.stencil, context.condition->doubt);
  }
  if (gl.options().render_every_draw && !follows_color) gl.surfaces().flush(gl.renderer());
  gl.observer().after_clear(gl, step);
}

}  // namespace glfathom::replay
