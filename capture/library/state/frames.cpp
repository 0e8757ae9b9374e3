#include "capture/library/state/frames.h"

#include <sys/times.h>

#include <cstdio>
#include <utility>

#include "capture/library/core/process.h"
#include "capture/library/core/ring_writer.h"
#include "capture/library/data/memory.h"
#include "capture/library/state/own_calls.h"
#include "capture/library/state/snapshots.h"

namespace glfathom::capture {
namespace {

// How long a program that could swap may only flush, before it is taken for one that never swaps.
constexpr uint64_t kPatientFlushes = 100;
constexpr clock_t kPatientSeconds = 3;

struct Progress {
  std::atomic<uint64_t> swaps = 0, flushes = 0, drawn_flushes = 0;
  std::atomic<bool> could_swap = false;
  std::atomic<clock_t> limit_flushed_at = 0;
};
constinit Progress progress;
constinit thread_local bool end_is_due = false;

bool can_take_snapshot() {
  const Context* context = current_context;
  // An open display list would keep the state changes.
  return settings().snapshots && context != nullptr && !context->inside_begin && context->list_mode == 0;
}

GLuint bound_framebuffer() {
  return current_context->features.framebuffers ? get_integer(GL_DRAW_FRAMEBUFFER_BINDING) : 0;
}

void snapshot_drawn_framebuffer() {
  if (!can_take_snapshot() || !std::exchange(current_context->drawn_since_binding, false)) return;
  if (const GLuint framebuffer = bound_framebuffer())
    record_framebuffer_snapshot(*current_context, framebuffer);
}

void snapshot_frame() {
  if (!can_take_snapshot()) return;
  record_any_resize();
  snapshot_drawn_framebuffer();
  if (current_context->draw && current_context->draw == current_context->read)
    record_surface_snapshot(*current_context);
}

// The recorder cuts off any frames beyond the limit.
bool flushes_reach_limit(bool drawn) {
  const uint64_t limit = settings().frames;
  const uint64_t flushes = ++progress.flushes, drawn_flushes = progress.drawn_flushes += drawn ? 1 : 0;
  if (limit == 0 || flushes < limit) return false;
  if (drawn_flushes >= limit && !progress.could_swap) return true;
  tms unused{};
  const clock_t now = times(&unused);
  if (flushes == limit) progress.limit_flushed_at = now;
  const bool waited = now - progress.limit_flushed_at >= kPatientSeconds * sysconf(_SC_CLK_TCK);
  return waited && (drawn_flushes >= limit + kPatientFlushes / 10 || flushes >= limit + 10 * kPatientFlushes);
}

}  // namespace

void before_drawing() {
  Context* context = current_context;
  if (context == nullptr) return;
  record_persistent_writes();
  if (context->list_mode == GL_COMPILE) return;
  context->drawn_in_frame = context->drawn_since_binding = true;
  record_any_resize();
}

void before_swap(uint64_t surface) {
  const Context* context = current_context;
  if (context == nullptr || !context->draw) return;
  if (context->draw->handle == surface || context->draw->x_drawable == surface) snapshot_frame();
}

void after_swap() {
  allow_resize();
  check_recorder();
  end_is_due = ++progress.swaps == settings().frames;
}

void before_flush() {
  record_persistent_writes();
  if (progress.swaps == 0 && current_context != nullptr && current_context->drawn_in_frame) snapshot_frame();
}

void after_flush() {
  if (progress.swaps > 0) return;
  Context* context = current_context;
  if (context != nullptr && context->draw && context->draw->is_window &&
      context->draw->facts.double_buffered) {
    progress.could_swap = true;
  }
  check_recorder();
  end_is_due = flushes_reach_limit(context != nullptr && std::exchange(context->drawn_in_frame, false));
}

void before_framebuffer_binding(GLenum target, GLuint framebuffer) {
  if (target != GL_READ_FRAMEBUFFER && can_take_snapshot() && bound_framebuffer() != framebuffer)
    snapshot_drawn_framebuffer();
}

void before_framebuffer_deletion(int64_t count, const void* framebuffers) {
  if (!can_take_snapshot()) return;
  const GLuint bound = bound_framebuffer();
  for (int64_t i = 0; i < count; ++i) {
    const std::optional<GLuint> framebuffer = read_element<GLuint>(framebuffers, i);
    if (!framebuffer) return;
    if (*framebuffer == bound) snapshot_drawn_framebuffer();
  }
}

// A window may be gone by now, and reading it would be an X error.
void before_release() {
  Context* context = current_context;
  if (context == nullptr || progress.swaps > 0 || !context->drawn_in_frame ||
      (context->draw && context->draw->is_window))
    return;
  snapshot_frame();
  context->drawn_in_frame = false;
}

void end_program_if_due() {
  if (!end_is_due) return;
  end_recording(ProgramState::ReachedFrameLimit, 0);
  if (ftrylockfile(stdout) == 0) std::fflush(stdout);
  _exit(0);
}

void forget_frames() { std::construct_at(&progress); }

}  // namespace glfathom::capture
