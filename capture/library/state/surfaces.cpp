#include "capture/library/state/surfaces.h"

#include <map>

#include "capture/library/core/process.h"
#include "capture/library/core/ring_writer.h"
#include "capture/library/state/own_calls.h"

namespace glfathom::capture {
namespace {

struct Surfaces {
  std::mutex mutex;
  std::map<uint64_t, std::shared_ptr<Surface>> by_handle;
  std::atomic<uint32_t> last_id = 0;
};

GLint parameter_if_attached(GLenum attachment, GLenum name) {
  GLint type = GL_NONE, value = 0;
  DRIVER(glGetFramebufferAttachmentParameteriv)
  (GL_DRAW_FRAMEBUFFER, attachment, GL_FRAMEBUFFER_ATTACHMENT_OBJECT_TYPE, &type);
  if (type != GL_NONE)
    DRIVER(glGetFramebufferAttachmentParameteriv)(GL_DRAW_FRAMEBUFFER, attachment, name, &value);
  return value;
}

// From GL, which knows what the driver really allocated for the configuration.
void ask_format(const Context& context, Surface& surface) {
  format::Drawable& facts = surface.facts;
  const bool es = context.profile == format::Profile::Es, core = context.profile == format::Profile::Core;
  facts.double_buffered = es ? surface.is_window : get_integer(GL_DOUBLEBUFFER) != 0;
  const GLenum color = es ? GL_BACK : facts.double_buffered ? GL_BACK_LEFT : GL_FRONT_LEFT;
  const auto bits = [core](GLenum name, GLenum attachment, GLenum attachment_name) {
    return static_cast<uint8_t>(core ? parameter_if_attached(attachment, attachment_name)
                                     : get_integer(name));
  };
  facts.red_bits = bits(GL_RED_BITS, color, GL_FRAMEBUFFER_ATTACHMENT_RED_SIZE);
  facts.green_bits = bits(GL_GREEN_BITS, color, GL_FRAMEBUFFER_ATTACHMENT_GREEN_SIZE);
  facts.blue_bits = bits(GL_BLUE_BITS, color, GL_FRAMEBUFFER_ATTACHMENT_BLUE_SIZE);
  facts.alpha_bits = bits(GL_ALPHA_BITS, color, GL_FRAMEBUFFER_ATTACHMENT_ALPHA_SIZE);
  facts.depth_bits = bits(GL_DEPTH_BITS, GL_DEPTH, GL_FRAMEBUFFER_ATTACHMENT_DEPTH_SIZE);
  facts.stencil_bits = bits(GL_STENCIL_BITS, GL_STENCIL, GL_FRAMEBUFFER_ATTACHMENT_STENCIL_SIZE);
  facts.accum_bits = es || core ? 0 : get_integer(GL_ACCUM_RED_BITS);
  facts.samples = get_integer(GL_SAMPLES);
  facts.srgb_capable = context.at_least(30, 30) &&
                       parameter_if_attached(color, GL_FRAMEBUFFER_ATTACHMENT_COLOR_ENCODING) == GL_SRGB;
}

void describe(const Context& context, Surface& surface) {
  if (context.inside_begin) return;
  const OwnCalls own;
  const GLenum target = context.features.separate_framebuffers ? GL_DRAW_FRAMEBUFFER : GL_FRAMEBUFFER;
  const GLuint bound = context.features.framebuffers ? get_integer(GL_DRAW_FRAMEBUFFER_BINDING) : 0;
  if (bound != 0) DRIVER(glBindFramebuffer)(target, 0);
  ask_format(context, surface);
  if (bound != 0) DRIVER(glBindFramebuffer)(target, bound);
}

void record_size(Surface& surface, bool always) {
  surface.may_resize = false;
  const Size size = surface.ask_size(surface);
  const bool changed =
      size.width != 0 && (size.width != surface.facts.width || size.height != surface.facts.height);
  if (changed) {
    surface.facts.width = size.width;
    surface.facts.height = size.height;
  }
  if (changed || always) write_item({RecordKind::Drawable}, &surface.facts, sizeof surface.facts);
}

}  // namespace

std::shared_ptr<Surface> find_surface(uint64_t handle, uint64_t display, Size (*ask_size)(const Surface&)) {
  if (handle == 0) return nullptr;
  auto& surfaces = immortal<Surfaces>();
  const std::lock_guard lock(surfaces.mutex);
  std::shared_ptr<Surface>& surface = surfaces.by_handle[handle];
  if (!surface) {
    surface = std::make_shared<Surface>();
    surface->handle = surface->x_drawable = handle;
  }
  surface->display = reinterpret_cast<void*>(display);
  surface->ask_size = ask_size;
  return surface;
}

std::shared_ptr<Surface> create_surface(uint64_t handle, bool is_window) {
  note_surface_destroyed(handle);
  std::shared_ptr<Surface> surface = find_surface(handle, 0, nullptr);
  if (surface) surface->is_window = is_window;
  return surface;
}

void note_surface_destroyed(uint64_t handle) {
  auto& surfaces = immortal<Surfaces>();
  const std::lock_guard lock(surfaces.mutex);
  surfaces.by_handle.erase(handle);
}

void forget_surfaces() { std::construct_at(&immortal<Surfaces>()); }

uint32_t record_surface(Surface* surface, bool context_is_new) {
  if (surface == nullptr) return 0;
  // X gives a closed connection's identifiers out again, so a known one may now have another format.
  const format::Drawable known = surface->facts;
  if (known.id == 0 || context_is_new) describe(*current_context, *surface);
  const bool is_new = known.id == 0 || surface->facts != known;
  if (is_new) surface->facts.id = ++immortal<Surfaces>().last_id;
  if (is_new || surface->is_window) record_size(*surface, is_new);
  surface->may_resize = is_new && surface->is_window;
  return surface->facts.id;
}

void allow_resize() {
  if (current_context == nullptr) return;
  for (Surface* surface : {current_context->draw.get(), current_context->read.get()}) {
    if (surface != nullptr && surface->is_window) surface->may_resize.store(true, std::memory_order_relaxed);
  }
}

void note_viewport(int64_t width, int64_t height) {
  const Surface* surface = current_context != nullptr ? current_context->draw.get() : nullptr;
  // Asking costs a round trip to the display server.
  if (surface != nullptr && (width != surface->facts.width || height != surface->facts.height))
    allow_resize();
}

void record_any_resize() {
  if (current_context == nullptr) return;
  for (Surface* surface : {current_context->draw.get(), current_context->read.get()}) {
    if (surface != nullptr && surface->may_resize.load(std::memory_order_relaxed))
      record_size(*surface, false);
  }
}

}  // namespace glfathom::capture
