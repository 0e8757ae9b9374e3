// Framebuffer completeness, and the planes that a complete framebuffer renders to.
#include <fmt/core.h>

#include <algorithm>
#include <climits>

#include "format/registry/enums.h"
#include "replay/gl.h"

namespace glfathom::replay {
namespace {

ResolvedFramebuffer incomplete(uint32_t status, std::string problem) { return {status, std::move(problem)}; }

std::string attachment_name(int point) {
  if (point == kDepthAttachment) return "the depth attachment";
  return point == kStencilAttachment ? "the stencil attachment" : fmt::format("colour attachment {}", point);
}

bool suits(const InternalFormat& format, int point, const Features& features) {
  if (point == kDepthAttachment) return format.has_depth();
  return point == kStencilAttachment ? format.has_stencil()
                                     : format.is_color_renderable(features.is_legacy());
}

ResolvedFramebuffer resolve_window(const Machine& machine, uint32_t id) {
  const auto found = machine.windows.find(id);
  if (found == machine.windows.end())
    return incomplete(GL_FRAMEBUFFER_UNDEFINED, "the context has no window");
  const Window& window = found->second;
  const format::Drawable& drawable = window.drawable;
  return {.target = {.window = id,
                     .extent = {static_cast<int>(drawable.width), static_cast<int>(drawable.height), 1,
                                std::max<int>(drawable.samples, 1)},
                     .depth = window.depth_plane,
                     .stencil = window.stencil_plane},
          .color_is_8_bit = drawable.red_bits == 8};
}

// Before GL 4.1, every buffer that is selected must be attached.
bool needs_selected_buffers(const Features& features) {
  return !features.is_es() && !features.at_least(41, 0) && !features.has_extension("_ES2_compatibility");
}

}  // namespace

ResolvedFramebuffer Gl::resolve(Ref<Framebuffer> ref, uint32_t window) const {
  if (!ref) return resolve_window(machine_, window);
  const Framebuffer& framebuffer = (*this)[ref];
  ResolvedFramebuffer result{.target = {.framebuffer = ref.name.value, .extent = {INT_MAX, INT_MAX, INT_MAX}},
                             .doubt = framebuffer.doubt,
                             .color_is_8_bit = false};
  RenderTarget& target = result.target;
  const Attachment* first = nullptr;
  for (int point = 0; point <= kStencilAttachment; ++point) {
    const Attachment& attachment = framebuffer.attachments[point];
    if (!attachment.is_attached()) continue;
    const Level& level = machine_.attached_level(attachment);
    const uint32_t texture_target = attachment.texture ? (*this)[attachment.texture].target : GL_RENDERBUFFER;
    const raster::Extent extent = plane_extent(texture_target, level);
    const int faces = attachment.layered ? kAllFaces : 1 << std::min(attachment.layer, 6);
    if (level.is_empty() || attachment.layer >= extent.layers ||
        (texture_target == GL_TEXTURE_CUBE_MAP && (level.faces & faces) != faces)) {
      return incomplete(GL_FRAMEBUFFER_INCOMPLETE_ATTACHMENT, attachment_name(point) + " has no image");
    }
    if (!suits(*level.format, point, features())) {
      return incomplete(
          GL_FRAMEBUFFER_INCOMPLETE_ATTACHMENT,
          attachment_name(point) + " cannot have the format " + format::enum_name(level.requested_format));
    }
    if (first == nullptr) first = &attachment;
    const Level& first_level = machine_.attached_level(*first);
    if (level.samples != first_level.samples ||
        level.fixed_sample_locations != first_level.fixed_sample_locations) {
      return incomplete(GL_FRAMEBUFFER_INCOMPLETE_MULTISAMPLE, "its attachments differ in their samples");
    }
    if (attachment.layered != first->layered) {
      return incomplete(GL_FRAMEBUFFER_INCOMPLETE_LAYER_TARGETS, "only some of its attachments are layered");
    }
    target.extent = {std::min(target.extent.width, extent.width),
                     std::min(target.extent.height, extent.height),
                     attachment.layered ? std::min(target.extent.layers, extent.layers) : 1, extent.samples};
    if (point == kDepthAttachment) {
      target.depth = level.depth_plane;
      target.depth_layer = attachment.layer;
    } else if (point == kStencilAttachment) {
      target.stencil = level.stencil_plane;
      target.stencil_layer = attachment.layer;
    } else if (framebuffer.buffers.draw[0] == static_cast<uint32_t>(GL_COLOR_ATTACHMENT0 + point)) {
      const InternalFormat& format = *level.format;
      result.color_is_fixed_point = format.numeric == Numeric::Unorm;
      result.color_is_integer = format.is_integer();
      result.color_is_8_bit = result.color_is_fixed_point && std::ranges::max(format.bits) == 8;
    }
    if (framebuffer.buffers.read == static_cast<uint32_t>(GL_COLOR_ATTACHMENT0 + point) &&
        point < kColorAttachments) {
      result.reads_integers = level.format->is_integer();
    }
    if (attachment.texture && point >= kDepthAttachment)
      add_doubt(result.doubt, (*this)[attachment.texture].doubt);
  }

  if (first == nullptr) {
    const raster::Extent& extent = framebuffer.default_extent;
    if (extent.width == 0 || extent.height == 0) {
      return incomplete(GL_FRAMEBUFFER_INCOMPLETE_MISSING_ATTACHMENT, "nothing is attached to it");
    }
    target.extent = {extent.width, extent.height, std::max(extent.layers, 1), std::max(extent.samples, 1)};
  }
  if (needs_selected_buffers(features())) {
    const auto is_missing = [&](uint32_t buffer) {
      const uint32_t point = buffer - GL_COLOR_ATTACHMENT0;
      return point < kColorAttachments && !framebuffer.attachments[point].is_attached();
    };
    if (std::ranges::any_of(framebuffer.buffers.draw, is_missing)) {
      return incomplete(GL_FRAMEBUFFER_INCOMPLETE_DRAW_BUFFER, "a draw buffer has no attachment");
    }
    if (is_missing(framebuffer.buffers.read)) {
      return incomplete(GL_FRAMEBUFFER_INCOMPLETE_READ_BUFFER, "the read buffer has no attachment");
    }
  }
  if (framebuffer.unsupported)
    return incomplete(GL_FRAMEBUFFER_UNSUPPORTED, "the driver does not support its formats");
  return result;
}

}  // namespace glfathom::replay
