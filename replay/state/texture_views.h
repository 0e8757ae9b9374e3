// Textures that share their storage. Each keeps colour in its own format, so a change to one is passed on.
#pragma once

#include "replay/pixels/texels.h"
#include "replay/state/machine.h"

namespace glfathom::replay {

// Call this after a level's colour has changed.
void share_with_views(Machine& machine, Ref<Texture> texture, int level, CallNumber call);

// The number of layers, with a cube map's faces counted. A 3D texture has one.
int layer_count(uint32_t target, const Level& level);

// A level's colour as bytes. Its format must have a packed one.
BufferContents packed_color(const Level& level);
void set_packed_color(Level& level, const BufferContents& bytes, const Doubt& doubt);

}  // namespace glfathom::replay
