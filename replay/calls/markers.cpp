// Calls that only order, group or label others.
#include "replay/calls/setters.h"

namespace glfathom::replay {
namespace {

Refusal validate_push_group(const Gl& gl, const Request& request) {
  if (request.has("length") && request.function->parameter_count() == 4) {
    GLFATHOM_CHECK(validate_enum<GL_DEBUG_SOURCE_APPLICATION, GL_DEBUG_SOURCE_THIRD_PARTY>(gl, request));
  }
  const auto depth = static_cast<int64_t>(gl.context().debug_groups.size());
  if (depth + 1 < gl.features().limit(GL_MAX_DEBUG_GROUP_STACK_DEPTH, 64)) return {};
  return {GL_STACK_OVERFLOW, "the stack of debug groups is full"};
}

// Calls `use` with a reference of the type that the call's first argument names. False for other types.
template <typename Use>
bool with_labelled_object(const Gl& gl, const Request& request, const Use& use) {
  const uint32_t name = request.as_uint(1);
  switch (request.as_uint(0)) {
    case GL_BUFFER: use(gl.find<Buffer>(name)); break;
    case GL_TEXTURE: use(gl.find<Texture>(name)); break;
    case GL_SAMPLER: use(gl.find<Sampler>(name)); break;
    case GL_FRAMEBUFFER: use(gl.find<Framebuffer>(name)); break;
    case GL_RENDERBUFFER: use(gl.find<Renderbuffer>(name)); break;
    case GL_PROGRAM: use(gl.find<Program>(name)); break;
    case GL_SHADER: use(gl.find<Shader>(name)); break;
    case GL_VERTEX_ARRAY: use(gl.find<VertexArray>(name)); break;
    default: return false;
  }
  return true;
}

Refusal validate_label(const Gl& gl, const Request& request) {
  bool exists = false;
  // Drivers differ over a name that was generated and never bound.
  if (!with_labelled_object(gl, request, [&](auto ref) { exists = bool{ref}; }) || !exists) return ignored();
  return require_below(request.pointer(3).data.size(), gl.features().limit(GL_MAX_LABEL_LENGTH, INT32_MAX),
                       "the label's length");
}

void label(Gl& gl, const Request& request) {
  with_labelled_object(gl, request, [&](auto ref) { gl.edit(ref).label = request.text(3); });
}

}  // namespace

void add_marker_handlers(HandlerTable& table) {
  table.add("glTextureBarrier{,NV}",
            {.apply = [](Gl& gl, const Request&) { gl.context().uses_texture_barriers = true; }});
  table.add(
      "glFlush glFinish glReleaseShaderCompiler glDebugMessageCallback "
      "glInsertEventMarkerEXT",
      {});
  table.add("glPushDebugGroup glPushGroupMarkerEXT",
            {validate_push_group, [](Gl& gl, const Request& request) {
               gl.context().debug_groups.push_back(request.text(request.last()));
             }});
  table.add("glPopDebugGroup glPopGroupMarkerEXT",
            {[](const Gl& gl, const Request& request) {
               if (!gl.context().debug_groups.empty()) return Refusal{};
               return request.name_has("Marker") ? ignored()
                                                 : Refusal{GL_STACK_UNDERFLOW, "no debug group is open"};
             },
             [](Gl& gl, const Request&) { gl.context().debug_groups.pop_back(); }});
  table.add("glObjectLabel", {validate_label, label});
}

}  // namespace glfathom::replay
