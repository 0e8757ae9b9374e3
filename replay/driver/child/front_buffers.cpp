#include "replay/driver/child/front_buffers.h"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "replay/driver/child/framebuffer_reader.h"

namespace glfathom::replay::driver {
namespace {

bool names_front(uint32_t buffer) {
  return buffer == GL_FRONT || buffer == GL_FRONT_LEFT || buffer == GL_LEFT || buffer == GL_FRONT_AND_BACK;
}

bool names_back(uint32_t buffer) {
  return buffer == GL_BACK || buffer == GL_BACK_LEFT || buffer == GL_LEFT || buffer == GL_FRONT_AND_BACK;
}

void follow_attribute_stack(const format::Call& call, Context& context) {
  if (context.list_mode == GL_COMPILE) return;
  if (call.id() == Function::glPushAttrib) {
    context.pushed_buffers.emplace_back(call.as_uint(0), context.buffers);
    return;
  }
  if (context.pushed_buffers.empty()) return;
  const auto [mask, saved] = context.pushed_buffers.back();
  context.pushed_buffers.pop_back();
  if ((mask & GL_COLOR_BUFFER_BIT) != 0) context.buffers.draws = saved.draws;
  if ((mask & GL_PIXEL_MODE_BIT) != 0) context.buffers.reads = saved.reads;
}

}  // namespace

Surface* FrontBuffers::double_buffered(uint32_t drawable) {
  Surface* surface = windows_.surface(drawable);
  return surface != nullptr && surface->handle != nullptr && surface->recorded.double_buffered ? surface
                                                                                               : nullptr;
}

Egl::Handle FrontBuffers::parked(Surface& surface, ColorBuffer buffer) {
  if (surface.parked[buffer] == nullptr) {
    surface.parked[buffer] = windows_.create_pbuffer(surface);
    windows_.tools().clear(surface, surface.parked[buffer]);
  }
  return surface.parked[buffer];
}

void FrontBuffers::make_resident(Surface& surface, ColorBuffer buffer) {
  if (surface.resident == buffer) return;
  windows_.tools().copy(surface, surface.handle, parked(surface, surface.resident), GL_COLOR_BUFFER_BIT,
                        surface.whole());
  windows_.tools().copy(surface, parked(surface, buffer), surface.handle, GL_COLOR_BUFFER_BIT,
                        surface.whole());
  surface.resident = buffer;
}

// Draws to both buffers go to the back. That gives the front's result too, provided that the two start alike.
void FrontBuffers::note_draw_to_both(const format::Call& call, Context& context, Surface& surface) {
  if (clears_all_color(call, context)) {
    surface.front_lags = true;
    surface.back_before_lag.clear();
  } else if (!surface.front_lags && draw_framebuffer(context) == 0) {
    surface.front_lags = true;
    surface.lag_start = call.number;
    surface.back_before_lag = windows_.tools().read(surface, surface.handle, surface.whole());
    if (surface.back_before_lag == windows_.tools().read(surface, parked(surface, kFront), surface.whole()))
      surface.back_before_lag.clear();
  }
}

void FrontBuffers::catch_front_up(Surface& surface) {
  if (!std::exchange(surface.front_lags, false)) return;
  PbufferTools& tools = windows_.tools();
  const FloatPixels before = std::exchange(surface.back_before_lag, {});
  if (before.empty())
    return tools.copy(surface, surface.handle, parked(surface, kFront), GL_COLOR_BUFFER_BIT, surface.whole());

  const FloatPixels back = tools.read(surface, surface.handle, surface.whole());
  FloatPixels front = tools.read(surface, parked(surface, kFront), surface.whole());
  for (size_t i = 0; i < front.size(); ++i) front[i] = back[i] != before[i] ? back[i] : front[i];
  tools.write(surface, parked(surface, kFront), surface.whole(), front);
  notices_.add_once(
      "both buffers",
      fmt::format("call {} draws to both the front and the back buffer while they differ, and the front gets "
                  "only the pixels that change in the back",
                  surface.lag_start.value));
}

void FrontBuffers::before(const format::Call& call, const Plan& plan, Context& context) {
  if (context.inside_begin_end || context.list_mode == GL_COMPILE) return;
  const auto [draws, reads] = context.buffers;
  make_drawn_resident(context);
  Surface* target = draws[kFront] && draws[kBack] ? double_buffered(context.draw) : nullptr;
  const bool may_draw =
      plan.role != Role::Other || (plan.reads_color && matches("gl@(Blit*|Accum)", call.function->name));
  Surface* source = plan.reads_color ? double_buffered(context.read) : nullptr;
  if (source != nullptr && source->resident != reads) {
    catch_front_up(*source);
    // The call may read these too.
    windows_.tools().copy(*source, source->handle, parked(*source, reads),
                          GL_DEPTH_BUFFER_BIT | GL_STENCIL_BUFFER_BIT, source->whole());
    windows_.read_from_pbuffer(parked(*source, reads));
    reads_parked_ = true;
  }
  if (target != nullptr && may_draw) note_draw_to_both(call, context, *target);
}

void FrontBuffers::after() {
  if (std::exchange(reads_parked_, false)) windows_.read_from_pbuffer(nullptr);
}

// The driver accepts these names only for a drawable, so the call cannot have been about a framebuffer
// object.
void FrontBuffers::select(const format::Call& call, Context& context, std::span<const uint32_t> buffers,
                          bool for_reading) {
  const bool front = std::ranges::any_of(buffers, names_front),
             back = std::ranges::any_of(buffers, names_back);
  if ((!front && !back) || double_buffered(for_reading ? context.read : context.draw) == nullptr) return;
  if (context.list_mode != 0 && (front || are_kept_)) {
    notices_.add_once("listed buffer",
                      fmt::format("call {} selects a colour buffer inside a display list, which replay "
                                  "does not follow when the list is called",
                                  call.number.value));
  }
  if (context.list_mode == GL_COMPILE) return;
  if (front && !std::exchange(are_kept_, true) && has_presented_) throw FrontBuffersNeeded();
  if (for_reading) {
    context.buffers.reads = front ? kFront : kBack;
  } else {
    context.buffers.draws = {back, front};
  }
}

void FrontBuffers::note_selection(const format::Call& call, Context& context) {
  if (context.is_es()) return;
  if (call.id() == Function::glPushAttrib || call.id() == Function::glPopAttrib)
    return follow_attribute_stack(call, context);
  const size_t last = call.function->parameter_count() - 1;
  std::vector<uint32_t> buffers{call.as_uint(last)};
  if (call.function->values[last].is_pointer) {
    const format::Bytes list = call.data(last);
    buffers.resize(list.count<uint32_t>());
    for (size_t i = 0; i < buffers.size(); ++i) buffers[i] = list.element<uint32_t>(i);
  }
  select(call, context, buffers,
         std::string_view(call.function->name).find("ReadBuffer") != std::string_view::npos);
}

void FrontBuffers::present(uint32_t drawable, const std::optional<PixelBox>& part) {
  Surface* surface = double_buffered(drawable);
  has_presented_ |= surface != nullptr;
  if (surface == nullptr || !are_kept_) return;
  if (part) catch_front_up(*surface);
  surface->front_lags = false;
  make_resident(*surface, kBack);
  windows_.tools().copy(*surface, surface->handle, parked(*surface, kFront), GL_COLOR_BUFFER_BIT,
                        part.value_or(surface->whole()));
}

void FrontBuffers::make_drawn_resident(const Context& context) {
  Surface* surface = double_buffered(context.draw);
  if (surface == nullptr) return;
  const auto [draws_back, draws_front] = context.buffers.draws;
  if (!draws_back || !draws_front) catch_front_up(*surface);
  make_resident(*surface, draws_back ? kBack : kFront);
}

void FrontBuffers::make_back_resident(uint32_t drawable) {
  if (Surface* surface = double_buffered(drawable)) make_resident(*surface, kBack);
}

}  // namespace glfathom::replay::driver
