#include "replay/driver/child/egl.h"

#include <algorithm>
#include <array>
#include <cstdlib>
#include <tuple>

#include "replay/driver/child/egl_library.h"
#include "replay/driver/child/gl.h"

namespace glfathom::replay::driver {
namespace {

void bind_api(bool is_es) { EGL_CALL(BindAPI)(is_es ? EGL_OPENGL_ES_API : EGL_OPENGL_API); }

}  // namespace

EntryPoint entry_point(Function function) {
  return EGL_CALL(GetProcAddress)(format::function_info(function).name);
}

Egl::~Egl() {
  if (display_ == nullptr) return;
  EGL_CALL(MakeCurrent)(display_, EGL_NO_SURFACE, EGL_NO_SURFACE, EGL_NO_CONTEXT);
  EGL_CALL(Terminate)(display_);
}

void Egl::open(const format::ContextInfo& recorded) {
  if (display_ != nullptr) return;
  display_ = open_egl_display(device_choice_, {recorded.vendor, recorded.renderer});
  list_configs();
  contexts_need_config_ = !has_egl_extension(display_, "EGL_KHR_no_config_context");
}

void Egl::list_configs() {
  const std::array<EGLint, 5> wanted{EGL_SURFACE_TYPE, EGL_PBUFFER_BIT, EGL_RENDERABLE_TYPE, 0, EGL_NONE};
  EGLint count = 0;
  EGL_CALL(ChooseConfig)(display_, wanted.data(), nullptr, 0, &count);
  std::vector<EGLConfig> handles(count);
  EGL_CALL(ChooseConfig)(display_, wanted.data(), handles.data(), count, &count);
  for (EGLConfig handle : handles) {
    const auto get = [&](EGLint name) {
      EGLint value = 0;
      EGL_CALL(GetConfigAttrib)(display_, handle, name, &value);
      return static_cast<uint8_t>(value);
    };
    configs_.push_back({handle,
                        {.samples = get(EGL_SAMPLES),
                         .depth_bits = get(EGL_DEPTH_SIZE),
                         .stencil_bits = get(EGL_STENCIL_SIZE),
                         .red_bits = get(EGL_RED_SIZE),
                         .green_bits = get(EGL_GREEN_SIZE),
                         .blue_bits = get(EGL_BLUE_SIZE),
                         .alpha_bits = get(EGL_ALPHA_SIZE)}});
  }
  if (configs_.empty()) no_driver("its EGL has no pbuffers");
}

const Egl::Config& Egl::choose_config(const format::Drawable& drawable) const {
  // Whether a buffer is there at all matters most.
  const auto distance = [&](const Config& config) {
    const format::Drawable& has = config.format;
    return std::tuple(
        (has.depth_bits == 0) != (drawable.depth_bits == 0),
        (has.stencil_bits == 0) != (drawable.stencil_bits == 0),
        std::abs(has.depth_bits - drawable.depth_bits), (has.samples > 1) != (drawable.samples > 1),
        std::abs(has.samples - drawable.samples),
        std::abs(has.red_bits - drawable.red_bits) + std::abs(has.green_bits - drawable.green_bits),
        std::abs(has.alpha_bits - drawable.alpha_bits));
  };
  return *std::ranges::min_element(configs_, {}, distance);
}

Egl::Handle Egl::create_context(const format::ContextInfo& info, Version version, const Config& config,
                                Handle shared) {
  const bool is_es = info.profile == format::Profile::Es;
  EGLint flags = 0;
  if ((info.flags & GL_CONTEXT_FLAG_DEBUG_BIT) != 0) flags |= EGL_CONTEXT_OPENGL_DEBUG_BIT_KHR;
  if ((info.flags & GL_CONTEXT_FLAG_FORWARD_COMPATIBLE_BIT) != 0 && !is_es && version.major >= 3) {
    flags |= EGL_CONTEXT_OPENGL_FORWARD_COMPATIBLE_BIT_KHR;
  }
  std::vector<EGLint> attributes{EGL_CONTEXT_MAJOR_VERSION, version.major,
                                 EGL_CONTEXT_MINOR_VERSION, version.minor,
                                 EGL_CONTEXT_FLAGS_KHR,     flags};
  if (!is_es) {
    attributes.push_back(EGL_CONTEXT_OPENGL_PROFILE_MASK);
    attributes.push_back(info.profile == format::Profile::Core
                             ? EGL_CONTEXT_OPENGL_CORE_PROFILE_BIT
                             : EGL_CONTEXT_OPENGL_COMPATIBILITY_PROFILE_BIT);
  }
  attributes.push_back(EGL_NONE);
  bind_api(is_es);
  return EGL_CALL(CreateContext)(display_, contexts_need_config_ ? config.handle : nullptr, shared,
                                 attributes.data());
}

Egl::Handle Egl::create_pbuffer(const Config& config, uint32_t width, uint32_t height, bool srgb) {
  const std::array<EGLint, 7> attributes{EGL_WIDTH,
                                         static_cast<EGLint>(width),
                                         EGL_HEIGHT,
                                         static_cast<EGLint>(height),
                                         srgb ? EGL_GL_COLORSPACE : EGL_NONE,
                                         EGL_GL_COLORSPACE_SRGB,
                                         EGL_NONE};
  return EGL_CALL(CreatePbufferSurface)(display_, config.handle, attributes.data());
}

bool Egl::make_current(Handle context, bool is_es, Handle draw, Handle read) {
  bind_api(is_es);
  return EGL_CALL(MakeCurrent)(display_, draw, read, context) == EGL_TRUE;
}

bool Egl::has_current_context() const { return EGL_CALL(GetCurrentContext)() != EGL_NO_CONTEXT; }

void Egl::destroy_context(Handle context) { EGL_CALL(DestroyContext)(display_, context); }

void Egl::destroy_surface(Handle surface) { EGL_CALL(DestroySurface)(display_, surface); }

}  // namespace glfathom::replay::driver
