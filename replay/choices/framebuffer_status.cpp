#include "replay/choices/framebuffer_status.h"

#include <algorithm>

#include "replay/calls/answers.h"
#include "replay/calls/framebuffers.h"
#include "replay/choices/image_formats.h"

namespace glfathom::replay {
namespace {

// A driver that cannot tell the positions leaves them all alike.
std::shared_ptr<const raster::SamplePattern> positions_of(const format::FramebufferStatus& recorded) {
  const auto& positions = recorded.sample_positions;
  if (positions.size() < 2 || positions.front() == positions.back()) return nullptr;
  return std::make_shared<const raster::SamplePattern>(positions);
}

// A driver may refuse any combination of formats, and may name any one of several faults (GL 4.6,
// section 9.4.2).
bool is_drivers_choice(const ResolvedFramebuffer& model, uint32_t driver) {
  constexpr uint32_t kIncompleteDimensions = 0x8CD9;  // of ES 2, and of EXT_framebuffer_object
  if (model.predicted_status == 0 || driver == GL_FRAMEBUFFER_UNSUPPORTED || driver == kIncompleteDimensions)
    return true;
  if (driver == model.predicted_status || driver == GL_FRAMEBUFFER_COMPLETE) return false;
  return model.predicted_status != GL_FRAMEBUFFER_COMPLETE ||
         (driver == GL_FRAMEBUFFER_INCOMPLETE_ATTACHMENT && model.has_optional_format);
}

}  // namespace

void take_recorded_status(Gl& gl, const format::FramebufferStatus& recorded) {
  if (recorded.framebuffer == 0) {
    const auto window = gl.machine().windows.find(gl.context().draw_window);
    if (window != gl.machine().windows.end()) window->second.sample_positions = positions_of(recorded);
    return gl.forget_framebuffer();
  }
  const Ref<Framebuffer> ref = gl.find<Framebuffer>(recorded.framebuffer);
  if (!ref) return;
  settle_depth_format(gl, gl[ref].attachments[kDepthAttachment], recorded.depth_bits, recorded.depth_type);
  const uint32_t predicted = gl.resolve(ref, 0).predicted_status;
  gl.edit(ref).driver = {recorded.status, predicted, recorded.samples, positions_of(recorded)};
}

void answer_status(Gl& gl, const Request& request) {
  const Ref<Framebuffer> ref = framebuffer_subject(gl, request);
  const ResolvedFramebuffer model = gl.resolve(ref, gl.context().draw_window);
  if (is_drivers_choice(model, request.as_uint(request.result_index())))
    return answer_out_of_scope(gl, request);
  CallNumber changed;
  for (size_t i = 0; ref && i < gl[ref].attachments.size(); ++i) {
    if (const CallNumber call = gl[ref].attachments[i].set_by; call != kNeverSet)
      changed = std::max(changed, call);
  }
  answer_with(gl, request, enum_reading(model.predicted_status, changed));
}

void take_answered_status(Gl& gl, const Request& request) {
  const Ref<Framebuffer> ref = framebuffer_subject(gl, request);
  const uint32_t status = request.as_uint(request.result_index());
  if (!ref || !request.returned() || status == 0) return;
  const uint32_t predicted = gl.resolve(ref, 0).predicted_status;
  if (gl[ref].driver.status != status || gl[ref].driver.predicted_status != predicted)
    gl.edit(ref).driver = {status, predicted};
}

}  // namespace glfathom::replay
