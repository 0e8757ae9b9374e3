#include "capture/library/state/frames.h"

#include <cstdio>
#include <utility>

#include "capture/library/core/process.h"
#include "capture/library/core/ring_writer.h"
#include "capture/library/data/memory.h"
#include "capture/library/data/persistent_writes.h"
#include "capture/library/state/fixed_clock.h"
#include "capture/library/state/own_calls.h"
#include "capture/library/state/snapshots.h"

namespace glfathom::capture {
namespace {

// A program that could swap is taken for one that never does once it has flushed for this long beyond
// the frame limit, and either drawn that many more frames or flushed that much more often.
constexpr int64_t kPatience = 3 * kNanosecondsInSecond;
constexpr uint64_t kFurtherFrames = 10, kFurtherFlushes = 1000;
constexpr uint64_t kMostSnapshotsAtReads = 32;

struct Progress {
  std::atomic<uint64_t> swaps = 0, flushes = 0, drawn_flushes = 0, reads = 0;
  std::atomic<bool> could_swap = false;
  std::atomic<int64_t> limit_flushed_at = 0;
};
constinit Progress progress;
constinit thread_local bool end_is_due = false;

bool can_take_snapshot() {
  const Context* context = settings().snapshots ? queryable_context() : nullptr;
  // An open display list would keep the state changes.
  return context != nullptr && context->list_mode == 0;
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
  // A framebuffer object that is still bound holds the picture of a program that has no window.
  if (const GLuint framebuffer = settings().color_snapshots ? bound_framebuffer() : 0)
    record_framebuffer_color(*current_context, framebuffer);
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
  const int64_t now = read_real_clock(CLOCK_MONOTONIC);
  if (flushes == limit) progress.limit_flushed_at = now;
  return now - progress.limit_flushed_at >= kPatience &&
         (drawn_flushes >= limit + kFurtherFrames || flushes >= limit + kFurtherFlushes);
}

}  // namespace

void before_drawing() {
  Context* context = current_context;
  if (context == nullptr) return;
  record_persistent_writes();
  if (context->list_mode == GL_COMPILE) return;
  context->drawn_in_frame = context->drawn_since_binding = context->drawn_since_read = true;
  record_any_resize();
  record_draw_framebuffer_status();
}

void before_swap(uint64_t surface) {
  const Context* context = current_context;
  if (context == nullptr || !context->draw) return;
  if (context->draw->handle == surface || context->draw->x_drawable == surface) snapshot_frame();
}

void after_swap() {
  allow_resize();
  advance_fixed_clock();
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
  const bool drawn = context != nullptr && std::exchange(context->drawn_in_frame, false);
  if (drawn) advance_fixed_clock();
  end_is_due = flushes_reach_limit(drawn);
}

// A program that has yet to swap may never do so, and then reading pixels is how it finishes a picture.
void before_reading_pixels() {
  Context* context = current_context;
  if (context == nullptr || progress.swaps > 0 || !std::exchange(context->drawn_since_read, false)) return;
  if (++progress.reads <= kMostSnapshotsAtReads) snapshot_frame();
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
