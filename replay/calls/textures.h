// How a call names a texture, and what the handlers for texture images share.
#pragma once

#include "replay/calls/handlers.h"
#include "replay/pixels/texels.h"

namespace glfathom::replay {

// For a trace that does not give the limits: no driver is known to allow more.
inline constexpr int kLargestDriversSide = 32768, kMostDriversSamples = 64;

// By the target on the active unit, by name, or by unit and target.
struct TextureSubject {
  uint32_t target = 0;         // as given: it may be a cube face
  uint32_t object_target = 0;  // the kind of texture
  bool is_proxy = false;
  Ref<Texture> ref;  // none for a proxy, or a texture that the call is about to make
};

TextureSubject texture_subject(const Gl& gl, const Request& request);
Refusal validate_texture_subject(const Gl& gl, const Request& request);
Ref<Texture> obtain_texture(Gl& gl, const Request& request);

// A wrong target is a wrong enum when the call gives it, and a wrong operation when the texture does.
Refusal wrong_target(const Request& request, uint32_t target);
Refusal require_texture_target(const Gl& gl, uint32_t target);
int level_count_limit(const Features& features, uint32_t object_target);
Refusal require_level(const Gl& gl, uint32_t object_target, int level);

// The call's offsets and size. They are relative to the level's inside, and `z` counts cube faces too.
Box region_of(const Request& request, const TextureSubject& subject);
Refusal require_region_inside(const Level& level, uint32_t object_target, const Box& region);

bool suits_renderbuffer(const InternalFormat& format, const Features& features);

// New storage with undefined contents. `shape` has the format, size and samples.
Level allocate_level(Gl& gl, uint32_t object_target, Level shape);
void generate_mipmaps(Gl& gl, Ref<Texture> texture);
// After a level changed: follows GL_GENERATE_MIPMAP.
void note_level_changed(Gl& gl, Ref<Texture> texture, int level);

// The pixel of a depth or stencil plane that holds a texel.
raster::SamplePosition plane_position(uint32_t object_target, int x, int y, int z);

}  // namespace glfathom::replay
