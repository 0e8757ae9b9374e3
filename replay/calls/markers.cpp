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

template <typename T>
void label_object(Gl& gl, const Request& request) {
  if (const Ref<T> ref = gl.find<T>(request.as_uint(1))) gl.edit(ref).label = request.text(3);
}

void label(Gl& gl, const Request& request) {
  switch (request.as_uint(0)) {
    case GL_BUFFER: return label_object<Buffer>(gl, request);
    case GL_TEXTURE: return label_object<Texture>(gl, request);
    case GL_FRAMEBUFFER: return label_object<Framebuffer>(gl, request);
    case GL_RENDERBUFFER: return label_object<Renderbuffer>(gl, request);
    case GL_PROGRAM: return label_object<Program>(gl, request);
    case GL_SHADER: return label_object<Shader>(gl, request);
    case GL_VERTEX_ARRAY: return label_object<VertexArray>(gl, request);
    default: return;
  }
}

}  // namespace

void add_marker_handlers(HandlerTable& table) {
  table.add(
      "glFlush glFinish glTextureBarrier glReleaseShaderCompiler glDebugMessageCallback "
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
  table.add("glObjectLabel", {[](const Gl&, const Request&) { return unsure(); }, label});
}

}  // namespace glfathom::replay
