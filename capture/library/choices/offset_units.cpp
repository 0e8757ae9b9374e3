#include "capture/library/choices/offset_units.h"

#include <algorithm>
#include <map>
#include <utility>
#include <vector>

#include "capture/library/choices/own_context.h"
#include "capture/library/core/process.h"
#include "capture/library/core/ring_writer.h"
#include "capture/library/state/own_calls.h"

namespace glfathom::capture {
namespace {

struct MeasuredUnits {
  std::mutex mutex;
  std::map<std::string, std::vector<format::OffsetUnit>> by_renderer;
};

// The depth of a flat quad. 0.625 lies well inside one exponent of a floating-point buffer.
GLfloat depth_with_offset(GLfloat units) {
  DRIVER(glPolygonOffset)(0, units);
  DRIVER(glClear)(GL_DEPTH_BUFFER_BIT);
  DRIVER(glBegin)(GL_TRIANGLES);
  for (const auto& [x, y] : {std::pair{-1.F, -1.F}, {3.F, -1.F}, {-1.F, 3.F}})
    DRIVER(glVertex3f)(x, y, 0.25F);
  DRIVER(glEnd)();
  GLfloat depth = 1;
  DRIVER(glReadPixels)(0, 0, 1, 1, GL_DEPTH_COMPONENT, GL_FLOAT, &depth);
  return depth;
}

format::OffsetUnit attach_depth(GLenum internal_format) {
  GLuint renderbuffer = 0;
  DRIVER(glGenRenderbuffers)(1, &renderbuffer);
  DRIVER(glBindRenderbuffer)(GL_RENDERBUFFER, renderbuffer);
  DRIVER(glRenderbufferStorage)(GL_RENDERBUFFER, internal_format, 1, 1);
  DRIVER(glFramebufferRenderbuffer)(GL_FRAMEBUFFER, GL_DEPTH_ATTACHMENT, GL_RENDERBUFFER, renderbuffer);
  if (DRIVER(glCheckFramebufferStatus)(GL_FRAMEBUFFER) != GL_FRAMEBUFFER_COMPLETE) return {};
  GLint type = 0;
  DRIVER(glGetFramebufferAttachmentParameteriv)
  (GL_FRAMEBUFFER, GL_DEPTH_ATTACHMENT, GL_FRAMEBUFFER_ATTACHMENT_COMPONENT_TYPE, &type);
  return {static_cast<uint8_t>(get_integer(GL_DEPTH_BITS)), type == GL_FLOAT};
}

// Its objects go with the context.
std::vector<format::OffsetUnit> measure_offset_units() {
  GLuint framebuffer = 0;
  DRIVER(glGenFramebuffers)(1, &framebuffer);
  DRIVER(glBindFramebuffer)(GL_FRAMEBUFFER, framebuffer);
  DRIVER(glDrawBuffer)(GL_NONE);
  DRIVER(glReadBuffer)(GL_NONE);
  DRIVER(glViewport)(0, 0, 1, 1);
  DRIVER(glEnable)(GL_DEPTH_TEST);
  DRIVER(glEnable)(GL_POLYGON_OFFSET_FILL);
  std::vector<format::OffsetUnit> measured;
  for (const GLenum name :
       {GL_DEPTH_COMPONENT16, GL_DEPTH_COMPONENT24, GL_DEPTH_COMPONENT32, GL_DEPTH_COMPONENT32F}) {
    format::OffsetUnit real = attach_depth(name);
    const auto is_same = [&](const format::OffsetUnit& other) {
      return other.depth_bits == real.depth_bits && other.is_float == real.is_float;
    };
    if (real.depth_bits == 0 || std::ranges::any_of(measured, is_same)) continue;
    // Enough to dwarf the rounding of the two depths, and too few to reach the far plane.
    const GLfloat units = real.depth_bits <= 16 ? 1024 : 65536;
    const GLfloat plain = depth_with_offset(0), moved = depth_with_offset(units);
    real.unit = static_cast<double>(moved - plain) / units;
    if (plain > 0.5F && moved >= plain && moved < 1) measured.push_back(real);
  }
  return measured;
}

}  // namespace

void record_offset_units() {
  Context* context = current_context;
  if (context == nullptr || std::exchange(context->has_offset_units, true)) return;
  auto& known = immortal<MeasuredUnits>();
  const std::lock_guard lock(known.mutex);
  const auto [place, is_new] = known.by_renderer.try_emplace(context->renderer);
  std::vector<format::OffsetUnit>& units = place->second;
  if (is_new) {
    run_on_own_context([&] {
      const auto* renderer = reinterpret_cast<const char*>(DRIVER(glGetString)(GL_RENDERER));
      if (renderer != nullptr && renderer == context->renderer) units = measure_offset_units();
    });
  }
  if (!units.empty()) write_item({RecordKind::OffsetUnits}, units.data(), units.size() * sizeof units[0]);
}

}  // namespace glfathom::capture
