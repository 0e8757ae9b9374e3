// Calls that the driver accepted and the model cannot follow, whose effect is known to be confined.
#include "replay/calls/buffers.h"
#include "replay/calls/framebuffers.h"
#include "replay/calls/textures.h"
#include "replay/calls/verdicts.h"
#include "replay/choices/foreign_images.h"
#include "replay/draw/submit.h"

namespace glfathom::replay {
namespace {

void doubt_texture(Gl& gl, const Request& request) {
  const Doubt doubt = unmodelled_call_doubt(gl, request);
  const TextureSubject subject = texture_subject(gl, request);
  add_doubt(subject.ref ? gl.edit(subject.ref).doubt : gl.context().doubt, doubt);
}

void doubt_packed_pixels(Gl& gl, const Request& request) {
  if (const Ref<Buffer> buffer = gl.bound_buffer(GL_PIXEL_PACK_BUFFER))
    gl.edit(buffer).doubt = unmodelled_call_doubt(gl, request);
}

void submit_unknown_draw(Gl& gl, const Request& request) {
  if (gl.draw_framebuffer().is_complete() && !gl.context().primitive)
    submit_unmodelled_draw(gl, request.function->name, unmodelled_call_doubt(gl, request));
}

}  // namespace

void add_stand_ins(HandlerTable& table) {
  // What the model does not know it takes to be off, and to bear on colour alone.
  table.add_stand_in("glDisable{,i,ClientState} glHint glFog{f,i}{,v}", [](Gl&, const Request&) {});
  table.add_stand_in(
      "gl{Tex,Texture,MultiTex}Parameter{f,i,fv,iv,Iiv,Iuiv}{,EXT} glClearTex{,Sub}Image "
      "gl{,Compressed,Copy}{Tex,Texture,MultiTex}SubImage{1,2,3}D{,EXT} "
      "glGenerate{,Texture,MultiTex}Mipmap{,EXT}",
      doubt_texture);
  table.add_stand_in("glRead{,n}Pixels glGet{,n}{,Compressed}{Tex,Texture,MultiTex}{,Sub}Image{,EXT}",
                     doubt_packed_pixels);
  table.add_stand_in("gl{,Multi}Draw{Arrays,Elements,RangeElements}*", submit_unknown_draw);
  table.add_stand_in("gl{,Named}BufferStorage{Mem,External}EXT", adopt_foreign_buffer);
  table.add_stand_in("gl{,Named}FramebufferTexture*", attach_in_unknown_way);
  add_foreign_image_handlers(table);
}

}  // namespace glfathom::replay
