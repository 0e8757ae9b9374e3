#include "format/import/size_clues.h"

#include <algorithm>

namespace glfathom::format::apitrace {
namespace {

using Box = std::array<double, 4>;  // x, y, width and height

// A box that starts outside the window is one of a larger picture, as in tiled rendering.
std::optional<Pixels> far_corner(const Box& box) {
  const double right = box[0] + box[2], top = box[1] + box[3];
  const bool is_plausible = box[0] >= 0 && box[1] >= 0 && box[2] >= 1 && box[3] >= 1 &&
                            right <= kLargestWindowSide && top <= kLargestWindowSide;
  if (!is_plausible) return {};
  return Pixels{static_cast<uint32_t>(right), static_cast<uint32_t>(top)};
}

Box box_of_numbers(const Call& call, size_t first) {
  return {call.as_number(first), call.as_number(first + 1), call.as_number(first + 2),
          call.as_number(first + 3)};
}

Box box_of_array(const Call& call, size_t index) {
  const Bytes bytes = call.data(index);
  const ValueType type = call.function->values[index].type;
  Box box{};
  for (size_t i = 0; i < box.size(); ++i) box[i] = word_to_number(element_word(bytes, type, i), type);
  return box;
}

Box blit_destination(const Call& call, size_t first) {
  const auto [x0, y0, x1, y1] = box_of_numbers(call, first);
  return {std::min(x0, x1), std::min(y0, y1), std::abs(x1 - x0), std::abs(y1 - y0)};
}

std::optional<SizeClue> clue(SizeClue::Kind kind, const std::optional<Pixels>& pixels) {
  return pixels ? std::optional(SizeClue{kind, *pixels}) : std::nullopt;
}

bool draws_through_viewport(Function id) {
  static const std::vector<bool> draws = [] {
    std::vector<bool> table;
    for (const FunctionInfo& function : all_functions()) {
      const std::string_view name = function.name;
      const auto starts = [&](std::string_view prefix) { return name.starts_with(prefix); };
      table.push_back(name == "glBegin" ||
                      std::ranges::any_of(std::array{"glMultiDraw", "glMultiModeDraw", "glRect", "glCallList",
                                                     "glEvalMesh", "glBitmap"},
                                          starts) ||
                      (starts("glDraw") && !starts("glDrawBuffer")));
    }
    return table;
  }();
  return draws[static_cast<size_t>(id)];
}

}  // namespace

// Of several viewports only the first is followed.
void SizeClues::follow_boxes(const Call& call) {
  const auto set_viewport = [&](const Box& box, uint32_t index = 0) {
    if (index == 0) boxes_ = {far_corner(box), true, boxes_.scissor_is_set};
  };
  constexpr size_t kDeepestStack = 128;
  switch (call.id()) {
    case Function::glViewport: return set_viewport(box_of_numbers(call, 0));
    case Function::glViewportIndexedf: return set_viewport(box_of_numbers(call, 1), call.as_uint(0));
    case Function::glViewportIndexedfv: return set_viewport(box_of_array(call, 1), call.as_uint(0));
    case Function::glViewportArrayv: return set_viewport(box_of_array(call, 2), call.as_uint(0));
    case Function::glScissor:
    case Function::glScissorIndexed:
    case Function::glScissorIndexedv:
    case Function::glScissorArrayv: boxes_.scissor_is_set = true; return;
    case Function::glPushAttrib:
      if (pushed_.size() < kDeepestStack) pushed_.emplace_back(call.as_uint(0), boxes_);
      return;
    case Function::glPopAttrib:
      if (pushed_.empty()) return;
      if (const auto& [mask, saved] = pushed_.back(); (mask & GL_VIEWPORT_BIT) != 0)
        boxes_ = {saved.viewport, saved.viewport_is_set, boxes_.scissor_is_set};
      pushed_.pop_back();
      return;
    case Function::glNewList: only_compiles_ = call.as_uint(1) == GL_COMPILE; return;
    case Function::glEndList: only_compiles_ = false; return;
    default: return;
  }
}

// Both boxes start as the window of the first binding (OpenGL 4.6, sections 13.8.1 and 14.9.2).
std::optional<SizeClue> SizeClues::from_query(const Call& call) const {
  const uint32_t name = call.as_uint(0);
  if ((name != GL_VIEWPORT || boxes_.viewport_is_set) && (name != GL_SCISSOR_BOX || boxes_.scissor_is_set))
    return {};
  return clue(SizeClue::Kind::AtFirstBinding, far_corner(box_of_array(call, 1)));
}

std::optional<SizeClue> SizeClues::observe(const Call& call, const FramebufferBindings& framebuffers) {
  using enum SizeClue::Kind;
  follow_boxes(call);
  ++calls_;
  switch (call.id()) {
    case Function::glGetIntegerv:
    case Function::glGetInteger64v:
    case Function::glGetFloatv:
    case Function::glGetDoublev: return from_query(call);
    case Function::glBlitNamedFramebuffer:
      return call.as_uint(1) == 0 ? clue(Draw, far_corner(blit_destination(call, 6))) : std::nullopt;
    default: break;
  }
  if (framebuffers.draw != 0 || only_compiles_) return {};
  switch (call.id()) {
    case Function::glViewport:
      return (call.flags & kSynthetic) != 0 ? clue(Actual, boxes_.viewport) : std::nullopt;
    case Function::glScissor: {
      // apitrace starts a context with a viewport and a scissor box of the window's size. Its older
      // versions do not mark them as made up.
      const Box box = box_of_numbers(call, 0);
      const bool is_opening_pair =
          calls_ == 2 && box[0] == 0 && box[1] == 0 && far_corner(box) == boxes_.viewport;
      return is_opening_pair ? clue(Actual, boxes_.viewport) : std::nullopt;
    }
    case Function::glBlitFramebuffer: return clue(Draw, far_corner(blit_destination(call, 4)));
    case Function::glClear: return clue(Clear, boxes_.viewport);
    default: return draws_through_viewport(call.id()) ? clue(Draw, boxes_.viewport) : std::nullopt;
  }
}

}  // namespace glfathom::format::apitrace
