// Viewports, scissor boxes and depth ranges, of which there are sixteen.
#include <cmath>

#include "replay/calls/setters.h"

namespace glfathom::replay {
namespace {

// The variant is the position of the first rectangle or range: 0 sets all, 1 sets one and 2 several.
struct ViewportSpan {
  uint32_t first = 0, count = kViewports;

  explicit ViewportSpan(const Request& request) {
    if (request.variant == 0) return;
    first = request.as_uint(0);
    count = request.variant == 1 ? 1 : request.as_uint(1);
  }
};

Numbers numbers_of(const Request& request, uint32_t position, int count) {
  if (request.variant < 2) return request.numbers(request.variant, false, count);
  const format::ValueType type = request.function->values[2].type;
  Numbers numbers{};
  for (int i = 0; i < count; ++i)
    numbers[i] =
        format::word_to_number(format::element_word(request.data(2), type, position * count + i), type);
  return numbers;
}

Refusal validate_span(const Gl& gl, const Request& request) {
  if (request.variant == 0) return {};
  if (request.variant == 2) GLFATHOM_CHECK(require_not_negative(request.as_int(1), "the count"));
  const ViewportSpan span(request);
  return require_below(uint64_t{span.first} + span.count,
                       std::min<int64_t>(gl.features().limit(GL_MAX_VIEWPORTS, kViewports), 1024) + 1,
                       "the end of the viewport range");
}

Refusal validate_rectangles(const Gl& gl, const Request& request) {
  GLFATHOM_CHECK(validate_span(gl, request));
  for (uint32_t i = 0; i < (request.variant == 2 ? request.as_uint(1) : 1); ++i) {
    const Numbers box = numbers_of(request, i, 4);
    if (box[2] < 0 || box[3] < 0) return invalid_value("the width and height must not be negative");
  }
  return {};
}

Numbers within_bounds(const Features& features, Numbers box) {
  for (size_t axis = 0; axis < 2; ++axis) {
    box[axis] = std::fmin(std::fmax(box[axis], features.limit(GL_VIEWPORT_BOUNDS_RANGE, -32768, 0)),
                          features.limit(GL_VIEWPORT_BOUNDS_RANGE, 32767, 1));
    box[axis + 2] = std::fmin(box[axis + 2], features.limit(GL_MAX_VIEWPORT_DIMS, 16384, axis));
  }
  return box;
}

template <uint32_t Name>
void set_viewports(Gl& gl, const Request& request) {
  const ViewportSpan span(request);
  Numbers numbers{};
  for (uint32_t i = 0; i < span.count && span.first + i < kViewports; ++i) {
    if (i == 0 || request.variant == 2) {
      numbers = numbers_of(request, i, Name == GL_DEPTH_RANGE ? 2 : 4);
      if (Name == GL_DEPTH_RANGE) numbers = saturated(numbers);
      if (Name == GL_VIEWPORT) numbers = within_bounds(gl.features(), numbers);
    }
    const auto index = static_cast<int>(span.first + i);
    gl.set(of_viewport<Name>(index), numbers, index);
  }
}

}  // namespace

void add_viewport_handlers(HandlerTable& table) {
  int variant = 0;
  for (const char* ending : {"{,f}", "Indexed{,f,fv,v,fOES}", "Array{v,fvOES}"}) {
    table.add(std::string("glViewport") + ending,
              {validate_rectangles, set_viewports<GL_VIEWPORT>, nullptr, variant});
    table.add(std::string("glScissor") + ending,
              {validate_rectangles, set_viewports<GL_SCISSOR_BOX>, nullptr, variant});
    table.add(std::string("glDepthRange") + ending,
              {validate_span, set_viewports<GL_DEPTH_RANGE>, nullptr, variant});
    ++variant;
  }
}

}  // namespace glfathom::replay
