#include "capture/library/state/own_calls.h"

#include "capture/library/core/call.h"

namespace glfathom::capture {
namespace {

constinit thread_local int own_calls_depth = 0;

// A driver may keep several flags, and one that has lost its context may report that for ever.
GLenum take_errors() {
  constexpr int kMostFlags = 8;
  const GLenum first = DRIVER(glGetError)();
  for (int i = 0; first != GL_NO_ERROR && i < kMostFlags && DRIVER(glGetError)() != GL_NO_ERROR; ++i) {
  }
  return first;
}

}  // namespace

Context* queryable_context() {
  Context* context = current_context;
  if (context == nullptr || !context->inside_begin) return context;
  if (context->uses_debug_output) return nullptr;
  // The glBegin may have failed. If it did not, this query raises the same error as the program's call.
  context->inside_begin = get_integer(GL_MAX_TEXTURE_SIZE) == 0;
  return context->inside_begin ? nullptr : context;
}

GLint get_integer(GLenum name) {
  GLint value = 0;
  DRIVER(glGetIntegerv)(name, &value);
  return value;
}

GLenum hold_error(Context& context) {
  const GLenum error = take_errors();
  if (context.held_error == GL_NO_ERROR) context.held_error = error;
  return error;
}

OwnCalls::OwnCalls() : context_(queryable_context()) {
  if (context_ == nullptr || own_calls_depth++ > 0) return;
  hold_error(*context_);
  // In an open display list, glDisable would be compiled.
  silenced_ = context_->uses_debug_output && context_->list_mode == 0 &&
              DRIVER(glIsEnabled)(GL_DEBUG_OUTPUT) != GL_FALSE;
  if (silenced_) DRIVER(glDisable)(GL_DEBUG_OUTPUT);
}

OwnCalls::~OwnCalls() {
  if (context_ == nullptr || --own_calls_depth > 0) return;
  if (silenced_) DRIVER(glEnable)(GL_DEBUG_OUTPUT);
  take_errors();
}

void return_held_error(Call& get_error) {
  if (current_context == nullptr || current_context->held_error == GL_NO_ERROR) return;
  if (Context* context = queryable_context())
    get_error.set_result(std::exchange(context->held_error, GL_NO_ERROR));
}

void note_debug_output_use() {
  if (current_context != nullptr) current_context->uses_debug_output = current_context->features.debug_output;
}

}  // namespace glfathom::capture
