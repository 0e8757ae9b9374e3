#include "replay/driver/child/windows.h"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "replay/driver/child/framebuffer_reader.h"
#include "replay/driver/driver_replay.h"
#include "replay/limits.h"

namespace glfathom::replay::driver {
namespace {

using format::Profile;

[[noreturn]] void lacking(const std::string& what) {
  throw DriverError(DriverError::Kind::NoContext, "the driver cannot give " + what);
}

std::string version_text(Profile profile, Version version) {
  const bool has_profiles = version >= Version{3, 2};
  return fmt::format("OpenGL {}{}.{}{}", profile == Profile::Es ? "ES " : "", version.major, version.minor,
                     profile == Profile::Core                            ? " core"
                     : profile == Profile::Compatibility && has_profiles ? " compatibility"
                                                                         : "");
}

std::string format_text(const format::Drawable& format) {
  return fmt::format("{}-{}-{}-{} colour, {} depth and {} stencil bits and {} samples", format.red_bits,
                     format.green_bits, format.blue_bits, format.alpha_bits, format.depth_bits,
                     format.stencil_bits, std::max<int>(format.samples, 1));
}

// The context handle among a window-system call's parameters, or 0.
uint64_t context_argument(const format::Call& call) {
  for (size_t i = 0; i < call.function->parameter_count(); ++i) {
    const std::string_view name = call.function->values[i].name;
    if (name == "ctx" || name == "hglrc" || name == "newContext" || name == "oldContext" ||
        name == "shareList" || name == "share_list" || name == "share_context" || name == "hShareContext") {
      return call.words[i];
    }
  }
  return 0;
}

Version version_asked_for(const format::Call& creation) {
  constexpr int32_t kGlxMajor = 0x2091, kGlxMinor = 0x2092, kEglMajor = 0x3098, kEglMinor = 0x30FB;
  Version version{1, 0};
  const size_t last = creation.function->parameter_count() - 1;
  if (!creation.function->values[last].is_pointer) return version;
  const format::Bytes list = creation.data(last);
  for (size_t i = 0; i + 1 < list.count<int32_t>(); i += 2) {
    const auto name = list.element<int32_t>(i), value = list.element<int32_t>(i + 1);
    if (name == kGlxMajor || name == kEglMajor) version.major = value;
    if (name == kGlxMinor || name == kEglMinor) version.minor = value;
  }
  return version;
}

}  // namespace

void Windows::describe(const format::ContextInfo& info) {
  egl_.open(info);
  Context& context = contexts_[info.id];
  if (context.handle == nullptr) context.recorded = info;
}

void Windows::describe(const format::Drawable& drawable, CallNumber call) {
  Surface& surface = surfaces_[drawable.id];
  if (surface.recorded == drawable) return;
  const Surface old = std::exchange(surface, {drawable, call});
  if (old.handle == nullptr) return;
  rebind();
  for (Egl::Handle pbuffer : {old.handle, old.parked[kBack], old.parked[kFront]}) {
    if (pbuffer != nullptr) egl_.destroy_surface(pbuffer);
  }
}

Surface* Windows::surface(uint32_t id) { return drawable(id) != nullptr ? &surfaces_[id] : nullptr; }

const format::Drawable* Windows::drawable(uint32_t id) const {
  const auto found = surfaces_.find(id);
  return found == surfaces_.end() || id == 0 ? nullptr : &found->second.recorded;
}

Egl::Handle Windows::create_pbuffer(const Surface& surface) {
  const format::Drawable& recorded = surface.recorded;
  const Egl::Config& config = egl_.choose_config(recorded);
  if (format_text(config.format) != format_text(recorded)) {
    notices_.add_once(
        fmt::format("drawable {}", recorded.id),
        fmt::format("drawable {}, of call {}, had {}, and the nearest that the driver has is {}", recorded.id,
                    surface.described_at.value, format_text(recorded), format_text(config.format)));
  }
  check_limit(std::max(recorded.width, recorded.height), kMaxSurfaceSide, "a window's side in pixels");
  const uint32_t width = std::max(recorded.width, 1U), height = std::max(recorded.height, 1U);
  Egl::Handle handle = recorded.srgb_capable ? egl_.create_pbuffer(config, width, height, true) : nullptr;
  if (handle == nullptr) handle = egl_.create_pbuffer(config, width, height, false);
  if (handle == nullptr)
    lacking(fmt::format("a drawable of {} by {} pixels", recorded.width, recorded.height));
  return handle;
}

Egl::Handle Windows::surface_for(uint32_t id) {
  Surface* found = surface(id);
  if (found != nullptr && found->handle == nullptr) {
    found->handle = create_pbuffer(*found);
    if (settings_.starts_black) tools_.clear(*found, found->handle);
  }
  return found != nullptr ? found->handle : nullptr;
}

void Windows::rebind() {
  if (current_ != nullptr) make_current(*current_);
}

void Windows::read_from_pbuffer(Egl::Handle pbuffer) {
  read_pbuffer_ = pbuffer;
  rebind();
}

void Windows::make_current(Context& context) {
  Egl::Handle draw = surface_for(context.draw),
              read = read_pbuffer_ != nullptr ? read_pbuffer_ : surface_for(context.read);
  if (!egl_.make_current(context.handle, context.is_es(), draw,
                         read == nullptr || draw == nullptr ? draw : read)) {
    lacking(fmt::format("context {} the drawable {}", context.recorded.id, context.draw));
  }
  current_ = &context;
}

Context* Windows::switch_to(uint32_t id) {
  const auto found = contexts_.find(id);
  if (found == contexts_.end() || found->second.handle == nullptr) return nullptr;
  make_current(found->second);
  return current_;
}

void Windows::read_from(uint32_t drawable) {
  if (std::exchange(current_->read, drawable) != drawable) make_current(*current_);
}

Context* Windows::find_member(uint32_t share_group, const Context* other_than) {
  for (auto& [id, context] : contexts_) {
    if (&context != other_than && context.handle != nullptr && context.shared->id == share_group)
      return &context;
  }
  return nullptr;
}

// A trace records the version that its driver gave, which is often more than the program asked for.
void Windows::create(Context& context, const Origin& origin) {
  const format::ContextInfo& info = context.recorded;
  const Context* member = find_member(info.share_group, &context);
  Egl::Handle shared = member != nullptr ? member->handle : nullptr;
  context.shared =
      member != nullptr ? member->shared : std::make_shared<ShareGroup>(ShareGroup{info.share_group});
  const format::Drawable* surface = drawable(context.draw);
  const Egl::Config& config = egl_.choose_config(surface != nullptr ? *surface : format::Drawable());

  const Version given{std::max<int>(info.major, 1), info.minor};
  const Version oldest = info.profile == Profile::Core ? Version{3, 2} : Version{context.is_es() ? 2 : 1, 0};
  const Version needed = std::min(origin.asked_for.value_or(settings_.is_import ? oldest : given), given);
  context.handle = egl_.create_context(info, given, config, shared);
  if (context.handle == nullptr) context.handle = egl_.create_context(info, needed, config, shared);
  if (context.handle == nullptr) {
    lacking(fmt::format("an {} context, which the trace needs", version_text(info.profile, needed)));
  }
  make_current(context);
  context.learn_features();
  context.watch_errors();
  if (context.version() < given) {
    notices_.add(fmt::format("the trace was recorded on {}, and the driver has only {}",
                             version_text(info.profile, given),
                             version_text(info.profile, context.version())));
  }
  if (renderer_.empty())
    renderer_ = fmt::format("{}, {}", gl::GetString(GL_RENDERER), gl::GetString(GL_VERSION));
}

void Windows::bind(const format::Binding& binding, const format::Call& call) {
  bound_[call.thread] = binding.context;
  if (binding.context == 0) return;
  const auto found = contexts_.find(binding.context);
  if (found == contexts_.end()) {
    throw DriverError(DriverError::Kind::BadTrace,
                      fmt::format("call {} binds context {}, which the trace does not describe",
                                  call.number.value, binding.context));
  }
  Context& context = found->second;
  context.draw = binding.draw;
  context.read = binding.read;
  if (context.handle != nullptr) {
    make_current(context);
  } else {
    const uint64_t handle = context_argument(call);
    Origin unknown;
    Origin& origin = handle != 0 ? origins_[handle] : unknown;
    origin.context = binding.context;
    create(context, origin);
  }
  if (drawable(context.draw) != nullptr && !context.is_es() && draw_framebuffer(context) == 0)
    context.has_back_buffer = get_integer(GL_DOUBLEBUFFER) != 0;
  destroy_unused();
}

void Windows::observe(const format::Call& call) {
  switch (call.id()) {
    case Function::glXCreateContext:
    case Function::glXCreateNewContext:
    case Function::glXCreateContextAttribsARB:
    case Function::glXCreateContextWithConfigSGIX:
    case Function::eglCreateContext:
    case Function::wglCreateContext:
    case Function::wglCreateContextAttribsARB: {
      const uint64_t shared = context_argument(call);
      origins_[call.words[call.result_index()]] = {version_asked_for(call), shared != 0};
      if (shared != 0) origins_[shared].shares = true;
      return;
    }
    case Function::wglShareLists:
      origins_[call.words[0]].shares = origins_[call.words[1]].shares = true;
      return;
    case Function::glXDestroyContext:
    case Function::eglDestroyContext:
    case Function::wglDeleteContext:
      if (const auto origin = origins_.extract(context_argument(call));
          origin && origin.mapped().context != 0) {
        destroyed_[origin.mapped().context] = origin.mapped().shares;
      }
      return;
    default: return;
  }
}

// A share group's last context stays, since one that was created earlier may be bound later.
void Windows::destroy_unused() {
  std::erase_if(destroyed_, [&](const auto& entry) {
    const auto [id, shares] = entry;
    const auto found = contexts_.find(id);
    if (found == contexts_.end()) return true;
    const Context& context = found->second;
    const bool is_bound =
        std::ranges::any_of(bound_, [&](const auto& thread) { return thread.second == entry.first; });
    if (is_bound || (shares && find_member(context.shared->id, &context) == nullptr)) return false;
    egl_.destroy_context(context.handle);
    contexts_.erase(found);
    return true;
  });
}

}  // namespace glfathom::replay::driver
