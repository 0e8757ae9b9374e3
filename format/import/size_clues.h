// Follows a context's viewport, to tell which of its calls say something about the size of its window.
#pragma once

#include <optional>
#include <vector>

#include "format/import/framebuffer_bindings.h"
#include "format/import/window_size.h"

namespace glfathom::format::apitrace {

struct SizeClue {
  enum class Kind : uint8_t {
    Clear,           // the viewport's far corner, at a clear of the window
    Draw,            // likewise at a draw to it, or the far corner of a blit
    Actual,          // the size now, from the calls that apitrace makes up
    AtFirstBinding,  // the size when the context first had a window
  };
  Kind kind = Kind::Draw;
  Pixels pixels{};
};

class SizeClues {
 public:
  std::optional<SizeClue> observe(const Call& call, const FramebufferBindings& framebuffers);

 private:
  struct Boxes {
    std::optional<Pixels> viewport;  // its far corner; none when it is the initial one, or shows nothing
    bool viewport_is_set = false, scissor_is_set = false;
  };

  void follow_boxes(const Call& call);
  std::optional<SizeClue> from_query(const Call& call) const;

  Boxes boxes_;
  std::vector<std::pair<uint32_t, Boxes>> pushed_;  // with glPushAttrib's mask
  uint64_t calls_ = 0;
  bool only_compiles_ = false;
};

}  // namespace glfathom::format::apitrace
