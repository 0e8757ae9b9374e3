#include "capture/library/choices/framebuffer_status.h"

#include <algorithm>
#include <atomic>
#include <string>
#include <utility>

#include "capture/library/core/ring_writer.h"
#include "capture/library/state/own_calls.h"

namespace glfathom::capture {
namespace {

// For all contexts at once, since they may share their images.
constinit std::atomic<uint32_t> framebuffer_changes = 0;

// Null where no query may be made.
Context* context_to_ask() {
  Context* context = current_context;
  if (context == nullptr || context->inside_begin || context->list_mode == GL_COMPILE) return nullptr;
  RecordedFramebuffers& recorded = context->framebuffers;
  const uint32_t changes = framebuffer_changes.load(std::memory_order_relaxed);
  if (std::exchange(recorded.changes, changes) != changes) {
    recorded.with_status.clear();
    recorded.with_samples.clear();
    recorded.draw_is_recorded = false;
  }
  return context;
}

void describe_depth(const Context& context, FramebufferFacts& facts) {
  const auto ask = [](GLenum name) {
    GLint value = 0;
    DRIVER(glGetFramebufferAttachmentParameteriv)(GL_FRAMEBUFFER, GL_DEPTH_ATTACHMENT, name, &value);
    return value;
  };
  if (!context.at_least(30, 30)) {
    facts.depth_bits = get_integer(GL_DEPTH_BITS);
  } else if (ask(GL_FRAMEBUFFER_ATTACHMENT_OBJECT_TYPE) != GL_NONE) {
    facts.depth_bits = ask(GL_FRAMEBUFFER_ATTACHMENT_DEPTH_SIZE);
    facts.depth_type = ask(GL_FRAMEBUFFER_ATTACHMENT_COMPONENT_TYPE);
  }
}

void record_status(const FramebufferFacts& facts) {
  std::string bytes(reinterpret_cast<const char*>(&facts), sizeof facts);
  for (GLuint sample = 0; sample < facts.samples && current_context->features.multisample_textures;
       ++sample) {
    std::array<GLfloat, 2> position{};
    DRIVER(glGetMultisamplefv)(GL_SAMPLE_POSITION, sample, position.data());
    bytes.append(reinterpret_cast<const char*>(position.data()), sizeof position);
  }
  // A context that was lost answers with zero.
  if (facts.status != 0) write_item({RecordKind::Framebuffer}, bytes);
}

void record_window_samples(Context& context) {
  if (!context.draw || context.draw->facts.samples <= 1 ||
      std::exchange(context.framebuffers.window, context.draw->facts.id) == context.draw->facts.id)
    return;
  const OwnCalls own;
  record_status({.status = GL_FRAMEBUFFER_COMPLETE, .samples = context.draw->facts.samples});
}

}  // namespace

void note_framebuffers_may_change() { framebuffer_changes.fetch_add(1, std::memory_order_relaxed); }

// From GL 4.1 on, the choice has no bearing on completeness.
void note_color_buffers_chosen() {
  if (current_context != nullptr && !current_context->at_least(41, 20)) note_framebuffers_may_change();
}

void note_framebuffer_bound(GLenum target, GLuint framebuffer) {
  if (current_context == nullptr) return;
  RecordedFramebuffers& recorded = current_context->framebuffers;
  if (target != GL_READ_FRAMEBUFFER) recorded.draw = framebuffer;
  if (target != GL_DRAW_FRAMEBUFFER) recorded.read = framebuffer;
  recorded.draw_is_recorded = false;
}

void note_framebuffers_deleted() {
  note_framebuffers_may_change();
  Context* context = context_to_ask();
  if (context == nullptr || !context->features.framebuffers) return;
  context->framebuffers.draw = context->framebuffers.read = get_integer(GL_DRAW_FRAMEBUFFER_BINDING);
  if (context->features.separate_framebuffers)
    context->framebuffers.read = get_integer(GL_READ_FRAMEBUFFER_BINDING);
}

void record_draw_framebuffer_status() {
  Context* context = context_to_ask();
  if (context == nullptr) return;
  RecordedFramebuffers& recorded = context->framebuffers;
  if (recorded.draw == 0) return record_window_samples(*context);
  if (std::exchange(recorded.draw_is_recorded, true) || !recorded.with_samples.insert(recorded.draw).second)
    return;
  recorded.with_status.insert(recorded.draw);
  const OwnCalls own;
  // The driver may have refused the binding.
  FramebufferFacts facts{static_cast<GLuint>(get_integer(GL_DRAW_FRAMEBUFFER_BINDING)),
                         DRIVER(glCheckFramebufferStatus)(GL_FRAMEBUFFER)};
  if (facts.framebuffer == 0) return;
  if (facts.status == GL_FRAMEBUFFER_COMPLETE) {
    describe_depth(*context, facts);
    facts.samples = std::clamp(get_integer(GL_SAMPLES), 0, UINT8_MAX);
  }
  record_status(facts);
}

void record_read_framebuffer_status() {
  Context* context = context_to_ask();
  if (context == nullptr) return;
  RecordedFramebuffers& recorded = context->framebuffers;
  if (recorded.read == 0 || !recorded.with_status.insert(recorded.read).second) return;
  const OwnCalls own;
  const bool is_separate = context->features.separate_framebuffers;
  const GLuint bound = get_integer(is_separate ? GL_READ_FRAMEBUFFER_BINDING : GL_FRAMEBUFFER_BINDING);
  if (bound != 0)
    record_status(
        {bound, DRIVER(glCheckFramebufferStatus)(is_separate ? GL_READ_FRAMEBUFFER : GL_FRAMEBUFFER)});
}

void record_named_framebuffer_status(GLuint framebuffer, GLenum target) {
  Context* context = context_to_ask();
  if (context == nullptr || framebuffer == 0 || !context->features.direct_state_access ||
      !context->framebuffers.with_status.insert(framebuffer).second)
    return;
  const OwnCalls own;
  record_status({framebuffer, DRIVER(glCheckNamedFramebufferStatus)(framebuffer, target)});
}

}  // namespace glfathom::capture
