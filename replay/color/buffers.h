// The colour images behind a framebuffer's draw buffers and read buffer, and reading and replacing them.
#pragma once

#include <string>

#include "replay/gl.h"

namespace glfathom::replay {

// Those of a complete framebuffer. With none, those of the context's windows.
std::vector<ColorBuffer> draw_buffers(const Gl& gl, Ref<Framebuffer> framebuffer);
std::optional<ColorBuffer> read_buffer(const Gl& gl, Ref<Framebuffer> framebuffer);
std::optional<ColorBuffer> attached_buffer(const Machine& machine, Ref<Framebuffer> framebuffer,
                                           uint32_t attachment);
std::optional<ColorBuffer> window_buffer(const Machine& machine, uint32_t window, WindowBuffer which);
// What a swap shows, or for a window with one buffer, what it shows all the time.
std::optional<ColorBuffer> shown_buffer(const Machine& machine, uint32_t window);

// The image with all that has been drawn to it. In a replay that does not follow colour it may be untracked,
// which is all that another image needs to know of it.
Texels::Shared current_color(Gl& gl, const ColorImageName& name);
// Likewise, but never untracked: for what depth or a buffer depends on.
Texels::Shared real_color(Gl& gl, const ColorImageName& name);
void replace_color(Gl& gl, const ColorImageName& name, Texels::Shared texels);

// One layer, with its samples resolved. `whole` is the buffer's image.
SharedImage resolved_layer(const SharedImage& whole, const raster::ColorFormat& format,
                           const ColorBuffer& buffer, bool converts_srgb = false);

// Mesa 22's llvmpipe reads back a window's first sample, though it shows the mean.
ColorBuffer as_read_back(const Features& features, ColorBuffer buffer);

std::string describe(const ColorImageName& name);

}  // namespace glfathom::replay
