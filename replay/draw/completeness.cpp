// Framebuffer completeness, and the planes that a complete framebuffer renders to.
#include <fmt/core.h>

#include <algorithm>
#include <climits>

#include "format/registry/enums.h"
#include "replay/gl.h"
#include "replay/limits.h"

namespace glfathom::replay {
namespace {

ResolvedFramebuffer incomplete(uint32_t status, std::string problem, uint32_t predicted_status) {
  return {status, std::move(problem), predicted_status};
}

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
    return incomplete(GL_FRAMEBUFFER_UNDEFINED, "the context has no window", GL_FRAMEBUFFER_UNDEFINED);
  const Window& window = found->second;
  const format::Drawable& drawable = window.drawable;
  return {.sample_positions = window.sample_positions,
          .target = {.window = id,
                     .extent = window_extent(drawable),
                     .depth = window.depth_plane,
                     .stencil = window.stencil_plane},
          .doubt = window.doubt,
          .color_is_8_bit = drawable.red_bits == 8};
}

// Every driver renders to the sized red, RG and RGBA formats (GL 4.6, section 9.2.5), and ES to fewer.
bool is_optional(const InternalFormat& format, const Features& features) {
  if (!format.is_color()) return !format.has_depth();
  if (format.numeric == Numeric::Unorm && format.base == GL_RGBA && format.bits[0] == 8) return false;
  return features.is_es() || format.numeric == Numeric::Snorm || format.is_legacy() ||
         format.base == GL_RGB || format.srgb;
}

// Before GL 4.1, every buffer that is selected must be attached.
bool needs_selected_buffers(const Features& features) {
  return !features.is_es() && !features.at_least(41, 0) && !features.has_extension("_ES2_compatibility");
}

// Puts a target together from the attachments that fit, and notes the first fault. So there is something
// to draw to even when the driver finds complete what the model does not.
class Assembly {
 public:
  Assembly(const Gl& gl, Ref<Framebuffer> ref)
      : gl_(gl),
        framebuffer_(gl[ref]),
        result_{.target = {.framebuffer = ref.name.value, .extent = {INT_MAX, INT_MAX, INT_MAX}},
                .doubt = framebuffer_.doubt,
                .color_is_8_bit = false} {
    // Depth comes first, so that it is the others that do not fit.
    for (int i = 0; i <= kStencilAttachment; ++i) add((kDepthAttachment + i) % (kStencilAttachment + 1));
    if (first_ == nullptr) use_defaults();
    if (needs_selected_buffers(gl.features())) check_selected_buffers();
    if (!can_predict_) result_.predicted_status = 0;
  }

  ResolvedFramebuffer finish() {
    const DriverStatus& driver = framebuffer_.driver;
    const uint32_t predicted = result_.predicted_status;
    const bool driver_has_spoken = driver.status != 0 && driver.predicted_status == predicted;
    const uint32_t status = driver_has_spoken ? driver.status
                            : can_predict_    ? predicted
                                              : GL_FRAMEBUFFER_COMPLETE;
    if (status != GL_FRAMEBUFFER_COMPLETE) {
      ResolvedFramebuffer refused = incomplete(
          status, status == predicted ? fault_ : "the driver does not support its attachments", predicted);
      refused.has_optional_format = result_.has_optional_format;
      return refused;
    }
    if (!fault_.empty())
      add_doubt(result_.doubt, doubt(fmt::format("it counts as complete, though {}", fault_)));
    if (driver_has_spoken) take_samples(driver);
    keep_within_limits();
    return std::move(result_);
  }

 private:
  Doubt doubt(const std::string& what) const {
    return gl_.doubt(fmt::format("framebuffer {} is not modelled: {}", result_.target.framebuffer, what));
  }

  void note_fault(uint32_t status, std::string fault) {
    if (!fault_.empty()) return;
    result_.predicted_status = status;
    fault_ = std::move(fault);
  }

  void add(int point) {
    const Attachment& attachment = framebuffer_.attachments[point];
    if (!attachment.is_attached()) return;
    const Level& level = gl_.machine().attached_level(attachment);
    for (const Doubt& unknown : {attachment.doubt, level.doubt}) {
      if (!is_unusable(unknown)) continue;
      can_predict_ = false;
      add_doubt(result_.doubt, unknown);
    }
    const uint32_t target = attachment.texture ? gl_[attachment.texture].target : GL_RENDERBUFFER;
    if (target == GL_TEXTURE_CUBE_MAP && !attachment.layered &&
        (level.unlike_faces >> std::min(attachment.layer, 6) & 1) != 0) {
      can_predict_ = false;
      return add_doubt(result_.doubt,
                       make_doubt("it draws to a face of a cube map whose faces differ in size or format",
                                  attachment.set_by));
    }
    if (has_image(point, level, target) && fits_first(attachment, level) &&
        fits_layered_colors(point, target))
      use(point, level, plane_extent(target, level));
  }

  bool has_image(int point, const Level& level, uint32_t target) {
    const Attachment& attachment = framebuffer_.attachments[point];
    const int faces = attachment.layered ? kAllFaces : 1 << std::min(attachment.layer, 6);
    if (level.is_empty() || attachment.layer >= plane_extent(target, level).layers ||
        (target == GL_TEXTURE_CUBE_MAP && (level.faces & faces) != faces)) {
      note_fault(GL_FRAMEBUFFER_INCOMPLETE_ATTACHMENT, attachment_name(point) + " has no image");
      return false;
    }
    if (suits(*level.format, point, gl_.features())) return true;
    note_fault(GL_FRAMEBUFFER_INCOMPLETE_ATTACHMENT, attachment_name(point) + " cannot have the format " +
                                                         format::enum_name(level.requested_format));
    return false;
  }

  bool fits_first(const Attachment& attachment, const Level& level) {
    if (first_ == nullptr) first_ = &attachment;
    const Level& first = gl_.machine().attached_level(*first_);
    if (level.samples != first.samples || level.fixed_sample_locations != first.fixed_sample_locations) {
      // A driver may round two requests to one number of samples.
      if (level.samples != first.samples && level.guessed_from_samples > 0 && first.guessed_from_samples > 0)
        can_predict_ = false;
      note_fault(GL_FRAMEBUFFER_INCOMPLETE_MULTISAMPLE, "its attachments differ in their samples");
      return false;
    }
    if (attachment.layered == first_->layered) return true;
    note_fault(GL_FRAMEBUFFER_INCOMPLETE_LAYER_TARGETS, "only some of its attachments are layered");
    return false;
  }

  // GL 4.6, section 9.4.2.
  bool fits_layered_colors(int point, uint32_t target) {
    if (point >= kColorAttachments || !first_->layered || target == gl_[first_->texture].target) return true;
    note_fault(GL_FRAMEBUFFER_INCOMPLETE_LAYER_TARGETS,
               "its layered colour attachments are different kinds of texture");
    return false;
  }

  void use(int point, const Level& level, const raster::Extent& extent) {
    const Attachment& attachment = framebuffer_.attachments[point];
    const InternalFormat& format = *level.format;
    RenderTarget& target = result_.target;
    target.extent = {std::min(target.extent.width, extent.width),
                     std::min(target.extent.height, extent.height),
                     attachment.layered ? std::min(target.extent.layers, extent.layers) : 1, extent.samples};
    result_.has_optional_format |= is_optional(format, gl_.features());
    const auto name = static_cast<uint32_t>(GL_COLOR_ATTACHMENT0 + point);
    if (point == kDepthAttachment) {
      target.depth = level.depth_plane;
      target.depth_layer = level.first_layer + attachment.layer;
    } else if (point == kStencilAttachment) {
      target.stencil = level.stencil_plane;
      target.stencil_layer = level.first_layer + attachment.layer;
    } else if (framebuffer_.buffers.draw[0] == name) {
      result_.color_is_integer = format.is_integer();
      result_.color_is_8_bit = format.numeric == Numeric::Unorm && std::ranges::max(format.bits) == 8;
    }
    // Mesa counts every colour attachment, whether it is drawn to or not.
    if (point < kColorAttachments) result_.color_is_fixed_point &= format.numeric == Numeric::Unorm;
    if (point < kColorAttachments && framebuffer_.buffers.read == name)
      result_.reads_integers = format.is_integer();
    if (attachment.texture && point >= kDepthAttachment)
      add_doubt(result_.doubt, gl_[attachment.texture].doubt);
  }

  void use_defaults() {
    const raster::Extent& extent = framebuffer_.default_extent;
    if (extent.width == 0 || extent.height == 0)
      note_fault(GL_FRAMEBUFFER_INCOMPLETE_MISSING_ATTACHMENT, "nothing is attached to it");
    result_.target.extent = {std::max(extent.width, 1), std::max(extent.height, 1),
                             std::max(extent.layers, 1), std::max(extent.samples, 1)};
  }

  void check_selected_buffers() {
    const auto is_missing = [&](uint32_t buffer) {
      const uint32_t point = buffer - GL_COLOR_ATTACHMENT0;
      return point < kColorAttachments && !framebuffer_.attachments[point].is_attached();
    };
    if (std::ranges::any_of(framebuffer_.buffers.draw, is_missing))
      note_fault(GL_FRAMEBUFFER_INCOMPLETE_DRAW_BUFFER, "a draw buffer has no attachment");
    if (is_missing(framebuffer_.buffers.read))
      note_fault(GL_FRAMEBUFFER_INCOMPLETE_READ_BUFFER, "the read buffer has no attachment");
  }

  void take_samples(const DriverStatus& driver) {
    result_.sample_positions = driver.sample_positions;
    int& samples = result_.target.extent.samples;
    if (driver.samples <= 1 || driver.samples == samples) return;
    if (first_ == nullptr) {
      samples = driver.samples;
    } else {
      add_doubt(result_.doubt, doubt(fmt::format("the driver gave it {} samples", driver.samples)));
    }
  }

  // Only a target with no depth or stencil can be over them, since those images have stand-ins.
  void keep_within_limits() {
    raster::Extent& extent = result_.target.extent;
    if (std::max(extent.width, extent.height) <= kMaxSurfaceSide && extent.layers <= kMaxLayers &&
        extent.samples <= kMaxSamples)
      return;
    add_doubt(result_.doubt, doubt("it is over glfathom's limits"));
    extent = {std::min(extent.width, kStandInSide), std::min(extent.height, kStandInSide),
              std::min(extent.layers, kStandInLayers), std::min(extent.samples, kStandInSamples)};
  }

  const Gl& gl_;
  const Framebuffer& framebuffer_;
  ResolvedFramebuffer result_;
  const Attachment* first_ = nullptr;
  std::string fault_;
  bool can_predict_ = true;
};

}  // namespace

ResolvedFramebuffer Gl::resolve(Ref<Framebuffer> ref, uint32_t window) const {
  return ref ? Assembly(*this, ref).finish() : resolve_window(machine_, window);
}

}  // namespace glfathom::replay
