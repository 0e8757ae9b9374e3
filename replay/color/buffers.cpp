#include "replay/color/buffers.h"

#include <fmt/core.h>

#include "raster/color/transfer.h"
#include "replay/color/passes.h"
#include "replay/engine.h"
#include "replay/session/color_replay.h"

namespace glfathom::replay {
namespace {

// There is no stereo, so the right buffers do not exist.
bool names_front(uint32_t buffer) {
  return buffer == GL_FRONT || buffer == GL_FRONT_LEFT || buffer == GL_LEFT || buffer == GL_FRONT_AND_BACK;
}
bool names_back(uint32_t buffer) {
  return buffer == GL_BACK || buffer == GL_BACK_LEFT || buffer == GL_LEFT || buffer == GL_FRONT_AND_BACK;
}

}  // namespace

std::optional<ColorBuffer> attached_buffer(const Machine& machine, Ref<Framebuffer> framebuffer,
                                           uint32_t attachment) {
  if (attachment >= kColorAttachments) return std::nullopt;
  const Attachment& attached = machine[framebuffer].attachments[attachment];
  const Level& level = machine.attached_level(attached);
  if (!level.color || level.format->is_compressed()) return std::nullopt;
  const uint32_t target = attached.texture ? machine[attached.texture].target : GL_RENDERBUFFER;
  const raster::Extent extent = plane_extent(target, level);
  if (attached.layer >= extent.layers) return std::nullopt;
  const int layers = attached.layered ? extent.layers - attached.layer : 1;
  return ColorBuffer{{attached.texture, attached.renderbuffer, 0, attached.level},
                     target == GL_TEXTURE_1D_ARRAY ? Box{0, attached.layer, 0, extent.width, layers}
                                                   : Box{0, 0, attached.layer * extent.samples, extent.width,
                                                         extent.height, layers * extent.samples},
                     extent.samples,
                     0,
                     target == GL_TEXTURE_1D_ARRAY};
}

std::optional<ColorBuffer> window_buffer(const Machine& machine, uint32_t window, WindowBuffer which) {
  const auto found = machine.windows.find(window);
  if (found == machine.windows.end()) return std::nullopt;
  if (which == kBackBuffer && !found->second.drawable.double_buffered) which = kFrontBuffer;
  const Level& level = found->second.color[which];
  if (level.is_empty()) return std::nullopt;
  return ColorBuffer{{.window = window, .level = which}, level.color->whole(), level.color->whole().depth};
}

std::optional<ColorBuffer> shown_buffer(const Machine& machine, uint32_t window) {
  return window_buffer(machine, window, kBackBuffer);
}

std::vector<ColorBuffer> draw_buffers(const Gl& gl, Ref<Framebuffer> framebuffer) {
  std::vector<ColorBuffer> buffers;
  const ColorSelection& selection = framebuffer ? gl[framebuffer].buffers : gl.context().window_buffers;
  for (int index = 0; index < kColorAttachments; ++index) {
    const auto add = [&](std::optional<ColorBuffer> buffer) {
      if (!buffer ||
          (!buffers.empty() && buffers.back().image == buffer->image && buffers.back().box == buffer->box))
        return;
      buffer->draw_buffer = index;
      buffers.push_back(*buffer);
    };
    const uint32_t name = selection.draw[index];
    if (framebuffer) {
      add(attached_buffer(gl.machine(), framebuffer, name - GL_COLOR_ATTACHMENT0));
      continue;
    }
    if (names_front(name)) add(window_buffer(gl.machine(), gl.context().draw_window, kFrontBuffer));
    if (names_back(name)) add(window_buffer(gl.machine(), gl.context().draw_window, kBackBuffer));
  }
  return buffers;
}

std::optional<ColorBuffer> read_buffer(const Gl& gl, Ref<Framebuffer> framebuffer) {
  if (framebuffer)
    return attached_buffer(gl.machine(), framebuffer, gl[framebuffer].buffers.read - GL_COLOR_ATTACHMENT0);
  const uint32_t name = gl.context().window_buffers.read;
  if (!names_front(name) && !names_back(name)) return std::nullopt;
  return window_buffer(gl.machine(), gl.context().read_window,
                       names_front(name) ? kFrontBuffer : kBackBuffer);
}

Texels::Shared current_color(Gl& gl, const ColorImageName& name) {
  if (is_in_color_pass(gl.machine(), name)) close_color_pass(gl.machine());
  const Texels::Shared& texels = gl.machine().level_of(name).color;
  // Only textures are marked when they are drawn to.
  return gl.machine().color.is_followed || name.texture || !texels ? texels : Texels::untracked(texels);
}

Texels::Shared real_color(Gl& gl, const ColorImageName& name) {
  Texels::Shared texels = current_color(gl, name);
  if (!texels || !texels->is_untracked()) return texels;
  const std::shared_ptr<ColorReplay>& replay = gl.engine().color_replay;
  const CallNumber changed = gl.machine().level_of(name).set_by;
  // That replay can stop only between calls.
  if (!replay || (gl.is_within_call() && (!name.texture || changed == gl.call())))
    return Texels::unknown(texels,
                           gl.doubt("it uses colour that was rendered earlier in the same display list"));
  texels = Texels::patched(texels, texels->whole(),
                           replay->image_before(gl.call(), name, gl.options().overrides), 0, nullptr);
  if (name.texture) gl.edit(name.texture).levels[name.level].color = texels;
  return texels;
}

void replace_color(Gl& gl, const ColorImageName& name, Texels::Shared texels) {
  if (gl.options().render_every_draw && gl.machine().color.is_followed) texels->needs().meet();
  gl.machine().set_color(name, std::move(texels), gl.call());
  gl.forget_framebuffer();
}

SharedImage resolved_layer(const SharedImage& whole, const raster::ColorFormat& format,
                           const ColorBuffer& buffer, bool converts_srgb) {
  if (buffer.samples > 1)
    return share(
        resolve_samples(*whole, format, buffer.box.z, buffer.samples, converts_srgb && format.is_srgb));
  Box box = buffer.box;
  (buffer.has_rows_as_layers ? box.height : box.depth) = 1;
  return crop(whole, box);
}

ColorBuffer as_read_back(const Features& features, ColorBuffer buffer) {
  if (buffer.image.window != 0 && features.is_reference_version()) buffer.samples = 1;
  return buffer;
}

std::string describe(const ColorImageName& name) {
  if (name.window != 0) return name.level == kAccumulationBuffer ? "the accumulation buffer" : "the window";
  if (name.renderbuffer) return fmt::format("renderbuffer {}", name.renderbuffer.name.value);
  return fmt::format("texture {}{}", name.texture.name.value,
                     name.level > 0 ? fmt::format(", level {}", name.level) : "");
}

}  // namespace glfathom::replay
