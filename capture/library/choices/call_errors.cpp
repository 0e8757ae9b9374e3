#include "capture/library/choices/call_errors.h"

#include "capture/library/core/ring_writer.h"
#include "capture/library/state/own_calls.h"

namespace glfathom::capture {

size_t AcceptedUses::place(EnumUse use) const {
  size_t slot = first_place(use);
  while (slots_[slot] != 0 && slots_[slot] != use) slot = (slot + 1) % kSlots;
  return slot;
}

void AcceptedUses::add(EnumUse use) {
  if (has(use)) return;
  slots_[place(use)] = use;
  ++count_;
}

bool watch_error() {
  Context* context = current_context;
  // A call that goes into a display list raises its errors when the list runs.
  if (context == nullptr || context->inside_begin || context->list_mode != 0 || !context->reports_errors)
    return false;
  hold_error(*context);
  return true;
}

uint32_t record_error() {
  // A debug callback may have released the context.
  if (current_context == nullptr) return GL_INVALID_OPERATION;
  const GLenum error = hold_error(*current_context);
  write_item({RecordKind::Error, 0, error});
  return error;
}

}  // namespace glfathom::capture
