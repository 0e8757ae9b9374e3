#include "replay/diagnosis/evidence.h"

#include <fmt/core.h>

#include <algorithm>

namespace glfathom::replay {
namespace {

bool has_color_buffer(const Gl& gl) {
  const Ref<Framebuffer> ref = gl.context().draw_framebuffer.ref;
  if (!ref) return gl.context().window_buffers.draw[0] != GL_NONE;
  const uint32_t point = gl[ref].buffers.draw[0] - GL_COLOR_ATTACHMENT0;
  return point < kColorAttachments && gl[ref].attachments[point].is_attached();
}

}  // namespace

DrawFacts::DrawFacts(const Gl& gl, const DrawStep& draw_step)
    : step(draw_step.completed()),
      depth(draw_step.draw->state.depth),
      vertices(survey_vertices(*step.draw)),
      projection(projection_from_matrices(gl)) {
  const ContextParameters& state = gl.parameters();
  const raster::RasterState& raster = step.draw->state;
  if (step.target.has_depth()) format = gl.surfaces().info(step.target.depth).depth_format;
  if (projection && projection->is_perspective != vertices.is_perspective) projection.reset();
  if (!projection) projection = projection_from_vertices(vertices, *step.draw);
  const uint32_t destination = state.as_enum(GL_BLEND_DST_RGB);
  blends = state.is_on(GL_BLEND) && destination != GL_ZERO;
  blends_by_alpha = blends && destination == GL_ONE_MINUS_SRC_ALPHA;
  writes_color = state.numbers(GL_COLOR_WRITEMASK) != Numbers{} && has_color_buffer(gl);
  has_offset =
      raster.polygon.offset_fill && (raster.polygon.offset_factor != 0 || raster.polygon.offset_units != 0);
  cuts_out = step.draw->shading && step.draw->shading->info().has_fragment_stage;

  const auto or_draw = [&](CallNumber call) { return call == kNeverSet ? step.moment.call : call; };
  const auto setter = [&](Parameter parameter) { return or_draw(state.value(parameter).set_by); };
  test_call = setter(GL_DEPTH_TEST);
  func_call = setter(GL_DEPTH_FUNC);
  mask_call = setter(GL_DEPTH_WRITEMASK);
  culling_call = state.as_enum(GL_CULL_FACE_MODE) != GL_BACK ? setter(GL_CULL_FACE_MODE)
                 : state.as_enum(GL_FRONT_FACE) != GL_CCW    ? setter(GL_FRONT_FACE)
                                                             : setter(GL_CULL_FACE);
  projection_call = or_draw(projection ? projection->set_by : kNeverSet);
  target_call = or_draw(step.target.window != 0 ? gl.machine().windows.at(step.target.window).set_by
                                                : gl.context().draw_framebuffer.set_by);
  step.draw = nullptr;
}

std::string DrawFacts::name() const {
  return fmt::format("Draw {} of frame {} (call {})", step.index, step.frame.value, step.moment.call.value);
}

Finding finding_at(const DrawFacts& draw, std::string id, CallNumber cause, std::string message,
                   std::string fix) {
  return {std::move(id), draw.step.moment, draw.step.frame,    draw.step.index,
          cause,         std::nullopt,     std::move(message), std::move(fix)};
}

void Findings::add(Finding finding, const std::string& subject) {
  constexpr size_t kMostFindings = 1000;
  const std::pair key{finding.id, subject};
  finding.last_frame = std::max(finding.last_frame, finding.frame);
  const auto known = folded_.find(key);
  if (known == folded_.end()) {
    if (folded_.size() < kMostFindings) folded_.emplace(key, std::move(finding));
  } else if (known->second.last_frame < finding.frame) {
    known->second.last_frame = finding.frame;
    ++known->second.frames;
  }
}

std::vector<Finding> Findings::take() {
  std::vector<Finding> all;
  all.reserve(folded_.size());
  for (auto& [key, finding] : folded_) all.push_back(std::move(finding));
  std::ranges::stable_sort(
      all, {}, [](const Finding& finding) { return std::pair(finding.moment, finding.cause_call); });
  return all;
}

}  // namespace glfathom::replay
