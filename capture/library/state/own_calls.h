// Lets the library ask the driver things without the program being able to tell.
#pragma once

#include "capture/library/state/contexts.h"

namespace glfathom::capture {

// Null with no context, or between glBegin and glEnd, where any query is an error. Only for use in a
// call that is itself an error there.
Context* queryable_context();

GLint get_integer(GLenum name);

// Empties the driver's error flag, and keeps what it held for the program's next glGetError.
GLenum hold_error(Context& context);

// For calls that might fail. While it lives, the program's error flag is put aside and its debug output
// is off. It is false when no call may be made.
class OwnCalls {
 public:
  OwnCalls();
  OwnCalls(const OwnCalls&) = delete;
  OwnCalls& operator=(const OwnCalls&) = delete;
  ~OwnCalls();

  explicit operator bool() const { return context_ != nullptr; }

 private:
  Context* context_;
  bool silenced_ = false;
};

void return_held_error(Call& get_error);
void note_debug_output_use();

}  // namespace glfathom::capture
