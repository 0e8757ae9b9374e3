#include "replay/trim/state_digest.h"

#include <xxhash.h>

#include "replay/calls/function_patterns.h"
#include "replay/state/machine.h"

namespace glfathom::replay {
namespace {

class Digest {
 public:
  template <typename... Plain>
  void add(const Plain&... values) {
    (add_bytes(std::as_bytes(std::span(&values, 1))), ...);
  }
  void add_bytes(std::span<const std::byte> bytes) {
    value_ = XXH3_64bits_withSeed(bytes.data(), bytes.size(), value_);
  }
  uint64_t value() const { return value_; }

 private:
  uint64_t value_ = 0;
};

void add_texture_parameters(Digest& digest, const TextureParameters& parameters) {
  for (const Parameter parameter : Parameter::all()) {
    if (parameter.spec().scope == Scope::Texture) digest.add(parameters.value(parameter.spec().name).numbers);
  }
}

void add_context(Digest& digest, const Context& context) {
  for (const Parameter parameter : Parameter::all()) {
    for (int index = 0; index < instance_count(parameter.spec().scope); ++index)
      digest.add(context.parameters.numbers(parameter, index));
  }
  for (int slot = kPositionSlot + 1; slot < kSlotCount; ++slot) digest.add(context.current[slot].bits);
  for (const MatrixStack& stack : context.matrices) {
    for (const MatrixStack::Entry& entry : stack.entries) digest.add(entry.matrix);
  }
  for (const auto& [target, buffer] : context.buffers) digest.add(target, buffer.ref);
  for (const auto& [place, range] : context.indexed_buffers)
    digest.add(place, range.buffer.ref, range.offset, range.size);
  for (const TextureUnit& unit : context.units) {
    for (const Bound<Texture>& texture : unit.textures) digest.add(texture.ref);
    digest.add(unit.sampler.ref);
  }
  digest.add(context.draw_framebuffer.ref, context.read_framebuffer.ref, context.program.ref,
             context.vertex_array.ref, context.client_unit, context.attribute_stack.size(),
             context.client_attribute_stack.size(), context.debug_groups.size(), context.window_buffers);
}

// Tables have no order, so each object's digest is summed.
template <typename T, typename Add>
uint64_t digest_objects(const Machine& machine, const Add& add) {
  uint64_t sum = 0;
  machine.table<T>().for_each([&](uint32_t id, const T& object) {
    Digest digest;
    digest.add(id);
    add(digest, object);
    sum += object.deleted ? 0 : digest.value();
  });
  return sum;
}

}  // namespace

bool is_passing(const format::Call& call) {
  static const std::vector<bool> kPassing = [] {
    std::vector<bool> passing(format::kFunctionCount + 1);
    for (const format::FunctionInfo* function : functions_matching(
             "gl{Vertex,Color,SecondaryColor,Normal,TexCoord,MultiTexCoord,VertexAttrib,RasterPos,WindowPos}{"
             "1,2,3,4}* glEdgeFlag{,v} "
             "gl{Vertex,Color,SecondaryColor,Normal,TexCoord,VertexAttrib,VertexAttribI}Pointer "
             "glInterleavedArrays glArrayElement "
             "glBegin glEnd glRect* glCallList{,s} glListBase gl{,Multi}Draw{Arrays,Elements,RangeElements}* "
             "glDrawPixels glBitmap "
             "glClear{,Color,Depth,Depthf,Stencil,Bufferfv,Bufferfi,Bufferiv} glBlitFramebuffer "
             "gl{Draw,Read}Buffer{,s} glGenerateMipmap "
             "gl{Enable,Disable}{,ClientState,VertexAttribArray} "
             "gl{Push,Pop}{Matrix,Attrib,ClientAttrib,DebugGroup} "
             "glMatrixMode glLoadIdentity gl{Load,Mult}Matrix{f,d} gl{Translate,Rotate,Scale}{f,d} glOrtho "
             "glFrustum glClipPlane "
             "glViewport glScissor glDepth{Func,Mask,Range,Rangef} glStencil{Func,Op,Mask}{,Separate} "
             "glPolygon{Mode,Offset} glCullFace "
             "glFrontFace glLineWidth glPointSize glPointParameter* glBlend{Func,Equation}{,Separate} "
             "glBlendColor glColorMask glAlphaFunc "
             "gl{Light,LightModel,Material,Fog,TexEnv,TexGen,TexParameter}{f,i}{,v} glColorMaterial "
             "glShadeModel glHint glPixelStorei "
             "gl{,Client}ActiveTexture "
             "glBind{Buffer,BufferBase,BufferRange,Texture,Sampler,Framebuffer,VertexArray} glUseProgram "
             "gl{,Program}Uniform{1,2,3,4,Matrix}* glBuffer{,Sub}Data gl{Map,Unmap}Buffer{,Range} "
             "glFlushMappedBufferRange "
             "glGet{Error,Booleanv,Integerv,Floatv,Doublev,String} glIsEnabled glCheckFramebufferStatus "
             "glFlush glFinish")) {
      passing[static_cast<size_t>(function->id)] = true;
    }
    return passing;
  }();
  return call.function->api != format::Api::Gl
             ? std::string_view(call.function->name).find("Font") == std::string_view::npos
             : kPassing[static_cast<size_t>(call.id())];
}

uint64_t digest_state(const Machine& machine) {
  Digest digest;
  for (const auto& [id, context] : machine.contexts) add_context(digest, context);
  digest.add(digest_objects<Buffer>(machine, [](Digest& each, const Buffer& buffer) {
    each.add_bytes(buffer.contents.bytes().span);
    each.add(buffer.mapping.has_value());
  }));
  digest.add(digest_objects<Program>(machine, [](Digest& each, const Program& program) {
    each.add_bytes(std::as_bytes(std::span(program.uniform_storage)));
  }));
  digest.add(digest_objects<Texture>(machine, [](Digest& each, const Texture& texture) {
    add_texture_parameters(each, texture.parameters);
    each.add(texture.levels.size());
  }));
  digest.add(digest_objects<Framebuffer>(
      machine, [](Digest& each, const Framebuffer& framebuffer) { each.add(framebuffer.buffers); }));
  digest.add(digest_objects<VertexArray>(machine, [](Digest& each, const VertexArray& arrays) {
    each.add(arrays.elements.ref);
    for (const ArrayAttribute& attribute : arrays.attributes)
      each.add(attribute.enabled, attribute.binding, attribute.format, attribute.relative_offset);
    for (const ArrayBinding& binding : arrays.bindings)
      each.add(binding.buffer, binding.offset, binding.stride, binding.divisor);
  }));
  return digest.value();
}

}  // namespace glfathom::replay
