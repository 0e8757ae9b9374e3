#include "replay/gl.h"

#include "replay/color/passes.h"
#include "replay/engine.h"
#include "replay/limits.h"

namespace glfathom::replay {

void Gl::switch_context(uint32_t context) {
  const auto found = machine_.contexts.find(context);
  context_id_ = context;
  context_ = found == machine_.contexts.end() ? nullptr : &found->second;
  shared_ = context_ == nullptr ? nullptr : &machine_.share_groups.at(features().info().share_group);
  if (context_ != nullptr) machine_.last_context = context;
  resolved_.reset();
}

raster::Renderer& Gl::renderer() { return engine_.renderer(); }

Ref<Buffer> Gl::bound_buffer(uint32_t target) const {
  return target == GL_ELEMENT_ARRAY_BUFFER ? vertex_array().elements.ref : context_->bound_buffer(target);
}

const ResolvedFramebuffer& Gl::draw_framebuffer() const {
  const Ref<Framebuffer> framebuffer = context_->draw_framebuffer.ref;
  if (!resolved_ || resolved_->framebuffer != framebuffer) {
    resolved_ = {framebuffer, resolve(framebuffer, context_->draw_window)};
  }
  return resolved_->resolved;
}

void Gl::mark_rendered_color(Ref<Framebuffer> ref) {
  if (!ref || (resolved_ && resolved_->framebuffer == ref && resolved_->is_color_marked)) return;
  const Framebuffer& framebuffer = (*this)[ref];
  for (const uint32_t buffer : framebuffer.buffers.draw) {
    if (buffer - GL_COLOR_ATTACHMENT0 >= kColorAttachments) continue;
    const Attachment& attachment = framebuffer.attachments[buffer - GL_COLOR_ATTACHMENT0];
    const Texels::Shared texels = machine_.attached_level(attachment).color;
    if (attachment.texture && texels && !texels->is_untracked())
      machine_.set_color({.texture = attachment.texture, .level = attachment.level},
                         Texels::untracked(texels), call());
  }
  draw_framebuffer();
  if (resolved_ && resolved_->framebuffer == ref) resolved_->is_color_marked = true;
}

void Gl::report(const Transfer& transfer) {
  if (transfer.to.is_plane()) surfaces().note_written(transfer.to.plane, call());
  observer_.after_transfer(*this, transfer);
}

void Gl::finish_drawing_to(const ColorImageName& name) {
  if (is_in_color_pass(machine_, name)) close_color_pass(machine_);
}

void Gl::contradict(const Contradiction& contradiction) {
  if (contradiction.calls.end == kEndOfTrace) add_doubt(machine_.contradiction, contradiction.doubt);
  if (const std::optional<ImageContents>& image = contradiction.image;
      image && surfaces().find(image->plane) != nullptr && contents_of(image->plane) == *image)
    surfaces().note_answer(image->plane, call());
  if (options_.found != nullptr) options_.found->add(contradiction);
}

// An observer that wants the answers judges each for itself.
Doubt Gl::suspicion(const RenderTarget& target) const {
  const Contradictions* suspected = options_.suspected;
  if (machine_.contradiction || suspected == nullptr || suspected->empty() || observer_.wants_answers())
    return machine_.contradiction;
  Doubt doubt = suspected->about(call());
  for (const PlaneId plane : {target.depth, target.stencil}) {
    if (surfaces().find(plane) != nullptr) add_doubt(doubt, suspected->about(contents_of(plane)));
  }
  return doubt;
}

bool Gl::is_error_denied() const {
  return options_.suspected != nullptr && options_.suspected->denies_error(call(), context_id_);
}

void Gl::note_unchecked(const char* function) {
  ErrorFlag& flag = context_->error_flag;
  if (flag.error != GL_NO_ERROR || flag.unchecked_call != kNeverSet || flag.accepted_call == call()) return;
  flag.unchecked_call = call();
  flag.unchecked_function = function;
}

void Gl::finish() { machine_.surfaces.finish(renderer()); }

Machine Gl::checkpoint() {
  finish();
  return machine_;
}

void Gl::check_cancelled() const {
  if (options_.cancel != nullptr && options_.cancel->load(std::memory_order_relaxed)) throw Cancelled();
}

void Gl::count_list_calls(uint64_t count) {
  list_calls_ += count;
  check_limit(list_calls_, kMaxListCallsInCall, "the number of calls that one display list expands to");
}

}  // namespace glfathom::replay
