#include "format/import/window_system.h"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "format/import/window_constants.h"
#include "format/registry/enums.h"

namespace glfathom::format::apitrace {
namespace {

using Kind = PixelFormatKey::Kind;

// The bits of the context flags and the profile mask are the same in GLX, EGL and WGL.
struct ContextRequest {
  std::optional<int64_t> major, minor, profile_mask, flags;
};

void apply_request(const ContextRequest& request, bool is_es, ContextInfo& info) {
  info.major = request.major.value_or(1);
  info.minor = request.minor.value_or(0);
  const int64_t mask = request.profile_mask.value_or(GLX_CONTEXT_CORE_PROFILE_BIT_ARB);
  const bool has_profiles = info.major > 3 || (info.major == 3 && info.minor >= 2);
  if (is_es || (mask & GLX_CONTEXT_ES_PROFILE_BIT_EXT) != 0) {
    info.profile = Profile::Es;
  } else if (has_profiles && (mask & GLX_CONTEXT_CORE_PROFILE_BIT_ARB) != 0) {
    info.profile = Profile::Core;
  }
  const int64_t flags = request.flags.value_or(0);
  if ((flags & GLX_CONTEXT_DEBUG_BIT_ARB) != 0) info.flags |= GL_CONTEXT_FLAG_DEBUG_BIT;
  if ((flags & GLX_CONTEXT_FORWARD_COMPATIBLE_BIT_ARB) != 0)
    info.flags |= GL_CONTEXT_FLAG_FORWARD_COMPATIBLE_BIT;
  if ((flags & GLX_CONTEXT_ROBUST_ACCESS_BIT_ARB) != 0) info.flags |= GL_CONTEXT_FLAG_ROBUST_ACCESS_BIT;
}

// WGL numbers these attributes as GLX does.
void apply_glx_attributes(const Value& list, ContextInfo& info) {
  apply_request(
      {find_attribute(list, GLX_CONTEXT_MAJOR_VERSION_ARB),
       find_attribute(list, GLX_CONTEXT_MINOR_VERSION_ARB),
       find_attribute(list, GLX_CONTEXT_PROFILE_MASK_ARB), find_attribute(list, GLX_CONTEXT_FLAGS_ARB)},
      false, info);
}

void apply_egl_attributes(const Value& list, bool is_es, ContextInfo& info) {
  apply_request(
      {find_attribute(list, EGL_CONTEXT_MAJOR_VERSION), find_attribute(list, EGL_CONTEXT_MINOR_VERSION),
       find_attribute(list, EGL_CONTEXT_OPENGL_PROFILE_MASK), find_attribute(list, EGL_CONTEXT_FLAGS_KHR)},
      is_es, info);
  if (find_attribute(list, EGL_CONTEXT_OPENGL_DEBUG) > 0) info.flags |= GL_CONTEXT_FLAG_DEBUG_BIT;
  if (find_attribute(list, EGL_CONTEXT_OPENGL_FORWARD_COMPATIBLE) > 0) {
    info.flags |= GL_CONTEXT_FLAG_FORWARD_COMPATIBLE_BIT;
  }
}

uint32_t side(int64_t pixels) { return std::clamp<int64_t>(pixels, 1, kLargestWindowSide); }

void fix_size(Surface& surface, std::optional<int64_t> width, std::optional<int64_t> height) {
  surface.size.fix({side(width.value_or(1)), side(height.value_or(1))});
}

uint32_t id_of(const std::shared_ptr<Surface>& surface) { return surface ? surface->drawable.id : 0; }

}  // namespace

template <typename Change>
void WindowSystem::resize(const std::shared_ptr<Surface>& surface, const Change& change) {
  const SizePeriod* before = surface->size.period().get();
  change(surface->size, backlog_.position());
  if (surface->size.period().get() != before) announcements_.add(surface);
}

void WindowSystem::learn_size(const SizeClue& clue, const Context& context) {
  resize(context.draw, [&](WindowSize& size, ImportPosition now) {
    switch (clue.kind) {
      case SizeClue::Kind::Clear: return size.note_clear(clue.pixels, now);
      case SizeClue::Kind::Draw: return size.note_draw(clue.pixels, now);
      case SizeClue::Kind::Actual: return size.note_actual(clue.pixels, now);
      case SizeClue::Kind::AtFirstBinding:
        if (context.first_size == size.period()) size.note_earlier(clue.pixels, now);
        return;
    }
  });
}

void WindowSystem::learn_from(const Call& call, Context& context) {
  if (call.function->id == Function::Unknown) return;
  if (call.function->api != Api::Gl) {
    if (context.draw && is_swap(call.id())) context.draw->size.note_swap(backlog_.position().call);
    return;
  }
  context.framebuffers.observe(call);
  const std::optional<SizeClue> clue = context.size_clues.observe(call, context.framebuffers);
  if (clue && context.draw) learn_size(*clue, context);
  if (!context.is_announced) context.answers.observe(call);
  if (const auto answer = format_answer(call, context.info.profile, context.framebuffers)) {
    const std::shared_ptr<Surface>& surface = answer->is_of_read_window ? context.read : context.draw;
    if (surface) surface->answers[answer->property] = answer->value;
  }
}

// A recording that was trimmed may use a context or surface that it never creates.
const std::shared_ptr<Context>& WindowSystem::context(uint64_t handle) {
  std::shared_ptr<Context>& found = contexts_[handle];
  if (!found) found = std::make_shared<Context>(Context{{.share_group = ++share_groups_, .major = 1}});
  return found;
}

const std::shared_ptr<Surface>& WindowSystem::surface(uint64_t handle) {
  std::shared_ptr<Surface>& found = surfaces_[handle];
  if (!found) found = std::make_shared<Surface>();
  return found;
}

Context& WindowSystem::create_context(const Value& handle, PixelFormatKey format, const Value& shared) {
  contexts_.erase(handle.bits);
  Context& created = *context(handle.bits);
  created.format = format;
  if (shared.bits != 0) created.info.share_group = context(shared.bits)->info.share_group;
  return created;
}

Surface& WindowSystem::create_surface(const Value& handle, PixelFormatKey format) {
  surfaces_.erase(handle.bits);
  Surface& created = *surface(handle.bits);
  created.format = format;
  return created;
}

void WindowSystem::share_lists(uint64_t first, uint64_t second, std::vector<Event>& events) {
  ContextInfo& source = context(first)->info;
  ContextInfo& joiner = context(second)->info;
  // WGL lets only a context with no objects join, so it can have shared them from its start.
  if (!context(second)->is_announced) {
    joiner.share_group = source.share_group;
  } else if (source.id == 0) {
    source.share_group = joiner.share_group;
  } else if (source.share_group != joiner.share_group) {
    add_omission(events, fmt::format("contexts {} and {} began to share objects after both were used, and "
                                     "are replayed as separate",
                                     source.id, joiner.id));
  }
}

void WindowSystem::report_size(const RecordedCall& query, int64_t width_name, int64_t height_name) {
  const int64_t name = query[2].integer(), pixels = query[3][0].integer();
  const bool failed = query.has_result && query.result.bits == 0;
  if ((name != width_name && name != height_name) || pixels <= 0 || failed) return;
  resize(surface(query[1].bits), [&](WindowSize& size, ImportPosition now) {
    size.note_answer(name == width_name ? 0 : 1, side(pixels), now);
  });
}

std::shared_ptr<Surface> WindowSystem::bind_surface(uint64_t handle, const Context& bound) {
  if (handle == 0) return nullptr;
  const std::shared_ptr<Surface>& found = surface(handle);
  if (found->drawable.id != 0) return found;
  found->drawable.id = ++surfaces_bound_;
  // A plain X window has the visual of any context that can be bound to it.
  if (found->format.kind == Kind::Unknown) found->format = bound.format;
  found->size.note_first_binding(backlog_.position().call);
  announcements_.add(found);
  return found;
}

void WindowSystem::make_current(const RecordedCall& call, size_t draw, size_t read, size_t context_index,
                                Thread& thread, std::vector<Event>& events) {
  if (call.result.bits == 0) return;
  const uint64_t handle = call[context_index].bits;
  thread.context = handle == 0 ? nullptr : context(handle);
  Binding binding;
  if (thread.context) {
    Context& bound = *thread.context;
    if (bound.info.id == 0) {
      bound.info.id = ++contexts_bound_;
      announcements_.add(backlog_.position().call, thread.context);
    }
    bound.draw = bind_surface(call[draw].bits, bound);
    bound.read = bind_surface(call[read].bits, bound);
    if (bound.draw && !bound.first_size) bound.first_size = bound.draw->size.period();
    binding = {bound.info.id, id_of(bound.draw), id_of(bound.read)};
  }
  events.emplace_back(binding);
}

void WindowSystem::observe_glx(const RecordedCall& call, std::string_view name, Thread& thread,
                               std::vector<Event>& events) {
  const PixelFormatKey config{Kind::GlxConfig, call[1].bits};
  if (name == "glXCreateContext") {
    create_context(call.result, {Kind::Visual, call[1].member("visualid").bits}, call[2]);
  } else if (name == "glXCreateNewContext" || name == "glXCreateContextWithConfigSGIX") {
    create_context(call.result, config, call[3]);
  } else if (name == "glXCreateContextAttribsARB") {
    apply_glx_attributes(call[4], create_context(call.result, config, call[2]).info);
  } else if (name == "glXCreateWindow" || name == "glXCreatePixmap") {
    create_surface(call.result, config);
  } else if (name == "glXCreatePbuffer") {
    fix_size(create_surface(call.result, config), find_attribute(call[2], GLX_PBUFFER_WIDTH),
             find_attribute(call[2], GLX_PBUFFER_HEIGHT));
  } else if (name == "glXCreateGLXPbufferSGIX") {
    fix_size(create_surface(call.result, config), call[2].integer(), call[3].integer());
  } else if (name == "glXQueryDrawable") {
    report_size(call, GLX_WIDTH, GLX_HEIGHT);
  } else if (name == "glXMakeCurrent") {
    make_current(call, 1, 1, 2, thread, events);
  } else if (name == "glXMakeContextCurrent" || name == "glXMakeCurrentReadSGI") {
    make_current(call, 1, 2, 3, thread, events);
  }
}

void WindowSystem::observe_egl(const RecordedCall& call, std::string_view name, Thread& thread,
                               std::vector<Event>& events) {
  const PixelFormatKey config{Kind::EglConfig, call[1].bits};
  if (name == "eglBindAPI") {
    if (call.result.bits != 0) thread.egl_api_is_desktop = call[0].bits == EGL_OPENGL_API;
  } else if (name == "eglCreateContext") {
    apply_egl_attributes(call[3], !thread.egl_api_is_desktop,
                         create_context(call.result, config, call[2]).info);
  } else if (name == "eglCreatePbufferSurface") {
    Surface& pbuffer = create_surface(call.result, config);
    fix_size(pbuffer, find_attribute(call[2], EGL_WIDTH), find_attribute(call[2], EGL_HEIGHT));
    pbuffer.answers[kDouble] = 0;  // EGL gives a pbuffer one colour buffer
  } else if (name.starts_with("eglCreate") && name.find("Surface") != std::string_view::npos) {
    create_surface(call.result, config).drawable.srgb_capable =
        find_attribute(call[3], EGL_GL_COLORSPACE) == EGL_GL_COLORSPACE_SRGB;
  } else if (name == "eglQuerySurface") {
    report_size(call, EGL_WIDTH, EGL_HEIGHT);
  } else if (name == "eglMakeCurrent") {
    make_current(call, 1, 2, 3, thread, events);
  } else if (name == "eglReleaseThread") {
    thread = {thread.number};
    events.emplace_back(Binding());
  }
}

void WindowSystem::observe_wgl(const RecordedCall& call, std::string_view name, Thread& thread,
                               std::vector<Event>& events) {
  const auto format_of = [&](const Value& device) { return surface(device.bits)->format; };
  if (name.ends_with("SetPixelFormat")) {
    // A window's format is set only once, so this handle now stands for a new window.
    if (call.result.bits != 0) create_surface(call[0], {Kind::Wgl, call[1].bits});
  } else if (name == "wglCreateContext" || name == "wglCreateLayerContext") {
    create_context(call.result, format_of(call[0]), kNullValue);
  } else if (name == "wglCreateContextAttribsARB") {
    apply_glx_attributes(call[2], create_context(call.result, format_of(call[0]), call[1]).info);
  } else if (name == "wglShareLists") {
    if (call.result.bits != 0) share_lists(call[0].bits, call[1].bits, events);
  } else if (name.starts_with("wglCreatePbuffer")) {
    fix_size(create_surface(call.result, {Kind::Wgl, call[1].bits}), call[2].integer(), call[3].integer());
  } else if (name.starts_with("wglGetPbufferDC")) {
    surfaces_[call.result.bits] = surface(call[0].bits);
  } else if (name == "wglMakeCurrent") {
    make_current(call, 0, 0, 1, thread, events);
  } else if (name.starts_with("wglMakeContextCurrent")) {
    make_current(call, 0, 1, 2, thread, events);
  }
}

void WindowSystem::observe(const RecordedCall& call, Thread& thread, std::vector<Event>& events) {
  const std::string_view name = call.signature->name;
  formats_.observe(call, name);
  if (name.starts_with("glX")) {
    observe_glx(call, name, thread, events);
  } else if (name.starts_with("egl")) {
    observe_egl(call, name, thread, events);
  } else {
    observe_wgl(call, name, thread, events);
  }
}

}  // namespace glfathom::format::apitrace
