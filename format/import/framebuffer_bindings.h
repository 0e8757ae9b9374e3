// Which framebuffers a context of the recording has bound. Zero is its window.
#pragma once

#include "format/call.h"
#include "format/registry/enums.h"

namespace glfathom::format::apitrace {

struct FramebufferBindings {
  uint32_t draw = 0, read = 0;

  void observe(const Call& call) {
    if (call.id() == Function::glBindFramebuffer) {
      if (call.as_uint(0) != GL_READ_FRAMEBUFFER) draw = call.as_uint(1);
      if (call.as_uint(0) != GL_DRAW_FRAMEBUFFER) read = call.as_uint(1);
    } else if (call.id() == Function::glDeleteFramebuffers) {
      const Bytes names = call.data(1);
      for (size_t i = 0; i < names.count<uint32_t>(); ++i) {
        if (names.element<uint32_t>(i) == draw) draw = 0;
        if (names.element<uint32_t>(i) == read) read = 0;
      }
    }
  }
};

}  // namespace glfathom::format::apitrace
