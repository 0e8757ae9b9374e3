#include "capture/library/state/context_facts.h"

#include <cmath>
#include <cstdio>
#include <cstring>

#include "capture/library/core/ring_writer.h"
#include "capture/library/data/counts.h"
#include "capture/library/state/own_calls.h"

namespace glfathom::capture {
namespace {

using format::Profile;

std::string text_of(const GLubyte* text) {
  return text != nullptr ? reinterpret_cast<const char*>(text) : "";
}
std::string get_string(GLenum name) { return text_of(DRIVER(glGetString)(name)); }

std::string ask_extensions(const Context& context) {
  if (!context.at_least(30, 0)) return get_string(GL_EXTENSIONS);
  std::string names;
  for (GLint index = 0, count = get_integer(GL_NUM_EXTENSIONS); index < count; ++index) {
    names += (index > 0 ? " " : "") + text_of(DRIVER(glGetStringi)(GL_EXTENSIONS, index));
  }
  return names;
}

bool is_core(const Context& context) {
  if (context.at_least(32, 0))
    return (get_integer(GL_CONTEXT_PROFILE_MASK) & GL_CONTEXT_CORE_PROFILE_BIT) != 0;
  return context.at_least(31, 0) && !context.has("GL_ARB_compatibility");
}

Features features_of(const Context& context) {
  const auto offers = [&](int desktop, int es, std::initializer_list<std::string_view> extensions = {}) {
    for (const std::string_view extension : extensions) {
      if (context.has(extension)) return true;
    }
    return context.at_least(desktop, es);
  };
  Features features{
      .buffers = offers(15, 11, {"GL_ARB_vertex_buffer_object"}),
      .pixel_buffers = offers(
          21, 30, {"GL_ARB_pixel_buffer_object", "GL_EXT_pixel_buffer_object", "GL_NV_pixel_buffer_object"}),
      .query_buffers = offers(44, 0, {"GL_ARB_query_buffer_object", "GL_AMD_query_buffer_object"}),
      .indirect_draws = offers(40, 31, {"GL_ARB_draw_indirect"}),
      .divisors = offers(33, 30,
                         {"GL_ARB_instanced_arrays", "GL_EXT_instanced_arrays", "GL_ANGLE_instanced_arrays",
                          "GL_NV_instanced_arrays"}),
      .restart = offers(31, 0),
      .fixed_restart = offers(43, 30, {"GL_ARB_ES3_compatibility"}),
      .nv_restart = context.profile == Profile::Compatibility && context.has("GL_NV_primitive_restart"),
      .pack_subimage = offers(10, 30, {"GL_NV_pack_subimage"}),
      .unpack_subimage = offers(10, 30, {"GL_EXT_unpack_subimage"}),
      .pack_images = offers(12, 0),
      .unpack_images = offers(12, 30),
      .compressed_pixel_store = offers(42, 0, {"GL_ARB_compressed_texture_pixel_storage"}),
      .framebuffers = offers(
          30, 20, {"GL_ARB_framebuffer_object", "GL_EXT_framebuffer_object", "GL_OES_framebuffer_object"}),
      .separate_framebuffers = offers(30, 30, {"GL_ARB_framebuffer_object", "GL_EXT_framebuffer_blit"}),
      .direct_state_access = offers(45, 0, {"GL_ARB_direct_state_access"}),
      .uniform_blocks = offers(31, 30, {"GL_ARB_uniform_buffer_object"}),
      .storage_blocks = offers(43, 31, {"GL_ARB_shader_storage_buffer_object"}),
      .program_resources = offers(43, 31, {"GL_ARB_program_interface_query"}),
      .subroutines = offers(40, 0, {"GL_ARB_shader_subroutine"}),
      .multisample_textures = offers(32, 31, {"GL_ARB_texture_multisample"}),
      .debug_output = offers(43, 32, {"GL_KHR_debug"}),
  };
  if (offers(20, 20, {"GL_ARB_vertex_program"}))
    features.attribute_count = get_integer(GL_MAX_VERTEX_ATTRIBS);
  if (context.profile == Profile::Compatibility && context.version >= 20) {
    features.texture_coordinate_count = get_integer(GL_MAX_TEXTURE_COORDS);
  } else if (context.version < 20) {
    features.texture_coordinate_count = get_integer(GL_MAX_TEXTURE_UNITS);
  }
  return features;
}

bool has_limit(const Context& context, const LimitName& limit) {
  const int since = context.profile == Profile::Es     ? limit.es_version
                    : context.profile == Profile::Core ? limit.core_version
                                                       : limit.compatibility_version;
  if (since != 0 && context.version >= since) return true;
  for (const char* name = limit.extensions; *name != 0;) {
    const char* end = std::strchr(name, ' ');
    if (context.has({name, end})) return true;
    name = end + 1;
  }
  return false;
}

void record_limit(const Context& context, const LimitName& limit) {
  constexpr size_t kRoom = 16;
  const size_t count = limit.indexed ? 3 : value_count(limit.name);
  GLfloat reals[kRoom] = {};
  GLint64 integers[kRoom] = {};
  if (limit.indexed) {
    for (size_t i = 0; i < count; ++i) DRIVER(glGetInteger64i_v)(limit.name, i, integers + i);
  } else {
    DRIVER(glGetFloatv)(limit.name, reals);
    if (DRIVER(glGetError)() != GL_NO_ERROR) return;
    if (context.at_least(32, 30)) DRIVER(glGetInteger64v)(limit.name, integers);
  }
  if (DRIVER(glGetError)() != GL_NO_ERROR) return;
  double values[kRoom] = {};
  for (size_t i = 0; i < count; ++i) {
    // A float holds fractions, but not every large integer.
    const bool is_integer = limit.indexed || (std::abs(reals[i]) >= 0x1p24F && integers[i] != 0);
    values[i] = is_integer ? static_cast<double>(integers[i]) : reals[i];
  }
  write_item({RecordKind::Limit, 0, limit.name}, values, count * sizeof(double));
}

}  // namespace

void record_context_facts(Context& context) {
  const std::string version = get_string(GL_VERSION);
  int major = 0, minor = 0;
  std::sscanf(version.c_str() + std::min(version.find_first_of("0123456789"), version.size()), "%d.%d",
              &major, &minor);
  context.version = 10 * major + minor;
  if (version.starts_with("OpenGL ES")) context.profile = Profile::Es;
  const std::string extensions = ask_extensions(context);
  context.extensions = ' ' + extensions + ' ';
  if (is_core(context)) context.profile = Profile::Core;
  context.features = features_of(context);
  context.uses_debug_output =
      context.features.debug_output && DRIVER(glIsEnabled)(GL_DEBUG_OUTPUT) != GL_FALSE;

  const OwnCalls own;
  // An older context cannot be asked, but only a debug context starts with its output on.
  const uint32_t implied_flags = context.uses_debug_output ? GL_CONTEXT_FLAG_DEBUG_BIT : 0;
  const ContextFacts facts{
      context.id,
      context.share_group->id,
      context.at_least(30, 32) ? static_cast<uint32_t>(get_integer(GL_CONTEXT_FLAGS)) : implied_flags,
      context.profile,
      static_cast<uint8_t>(major),
      static_cast<uint8_t>(minor)};
  context.reports_errors = (facts.flags & GL_CONTEXT_FLAG_NO_ERROR_BIT) == 0;
  context.renderer = get_string(GL_RENDERER);
  std::string bytes(reinterpret_cast<const char*>(&facts), sizeof facts);
  for (const std::string& text :
       {get_string(GL_VENDOR), context.renderer, version,
        context.at_least(20, 20) ? get_string(GL_SHADING_LANGUAGE_VERSION) : "", extensions}) {
    bytes += text + '\0';
  }
  write_item({RecordKind::Context}, bytes);
  for (const LimitName& limit : limit_names()) {
    if (has_limit(context, limit)) record_limit(context, limit);
  }
}

}  // namespace glfathom::capture
