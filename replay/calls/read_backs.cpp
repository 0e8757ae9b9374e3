// glReadPixels, glGetTexImage and snapshots.
#include "replay/calls/read_backs.h"

#include <fmt/core.h>
#include <bit>

#include "replay/calls/framebuffers.h"
#include "replay/calls/image_verdict.h"
#include "replay/calls/objects.h"
#include "replay/calls/pixel_pack.h"
#include "replay/calls/texture_validation.h"

namespace glfathom::replay {
namespace {

// `locate` gives the plane's sample for a pixel of the read-back.
template <typename Locate>
void compare_planes(Gl& gl, const Request& request, const PixelLayout& layout, const RenderTarget& planes,
                    const Locate& locate) {
  const format::Bytes bytes = request.data(request.last());
  if (bytes.size() > 0 && layout.format().has_depth()) gl.surfaces().note_answer(planes.depth, gl.call());
  if (bytes.size() > 0 && layout.format().has_stencil()) gl.surfaces().note_answer(planes.stencil, gl.call());
  if (!gl.compares_images() || layout.size().is_empty()) return;
  if (bytes.size() < layout.byte_count())
    return answer_out_of_scope(gl, request);  // the pixels went to a buffer object
  const PixelTransfer transfer(gl.context());
  const auto compare = [&](PlaneId plane, int first_layer, const char* what, double coarseness,
                           const auto& model_at, const auto& driver_at, const DepthReader& read_depth) {
    const PlaneInfo& info = gl.surfaces().info(plane);
    Agreement agreement(info, coarseness);
    const ImageSize& size = layout.size();
    for (int z = 0; z < size.depth; ++z) {
      for (int y = 0; y < size.height; ++y) {
        for (int x = 0; x < size.width; ++x) {
          raster::SamplePosition at = locate(x, y, z);
          at.layer += first_layer;
          if (at.x < 0 || at.y < 0 || at.x >= planes.extent.width || at.y >= planes.extent.height ||
              at.layer >= info.extent.layers)
            continue;
          agreement.add(at, model_at(at), driver_at(x, y, z));
        }
      }
    }
    report_image(gl,
                 verdict_on_image(gl, fmt::format("{}({})", request.function->name, what), plane,
                                  std::move(agreement), read_depth),
                 plane);
  };

  const ClientType& type = layout.type();
  if (layout.format().has_depth()) {
    const raster::DepthBuffer& buffer = gl.surfaces().depth(planes.depth, gl.renderer());
    const int bits =
        type.is_float ? (type.bytes == 2 ? 11 : 64) : std::min(type.bytes * 8, 24) - (type.is_signed ? 1 : 0);
    const auto read_depth = [&](const raster::DepthBuffer& from, raster::SamplePosition at) {
      const double depth = transfer.depth(raster::decode_depth(from.format(), from.get(at)));
      return type.is_float && from.format() == raster::DepthFormat::Float32 ? depth
                                                                            : std::clamp(depth, 0.0, 1.0);
    };
    compare(
        planes.depth, planes.depth_layer, "depth", bits < 23 ? std::ldexp(1.01, -bits) : 0,
        [&](raster::SamplePosition at) { return read_depth(buffer, at); },
        [&](int x, int y, int z) { return layout.read_depth(bytes, x, y, z); }, read_depth);
  }
  if (layout.format().has_stencil()) {
    const raster::StencilBuffer& buffer = gl.surfaces().stencil(planes.stencil, gl.renderer());
    const uint32_t kept = type.name == GL_BITMAP ? 1 : type.name == GL_BYTE ? 0x7f : 0xff;
    compare(
        planes.stencil, planes.stencil_layer, "stencil", 0,
        [&](raster::SamplePosition at) { return transfer.stencil(buffer.get(at)) & kept; },
        [&](int x, int y, int z) { return layout.read_index(bytes, x, y, z) & kept; }, nullptr);
  }
}

Refusal validate_read_pixels(const Gl& gl, const Request& request) {
  if (request.get_int("width") < 0 || request.get_int("height") < 0)
    return invalid_value("the width and height must not be negative");
  GLFATHOM_CHECK(require_complete(gl.read_framebuffer()));
  // NV_read_depth allows this pair, which desktop GL does not.
  if (gl.features().is_es() && request.get("format") == GL_DEPTH_COMPONENT &&
      request.get("type") == GL_UNSIGNED_INT_24_8)
    return ignored();
  GLFATHOM_CHECK(require_format_and_type(gl, request.get("format"), request.get("type")));
  const PixelLayout layout = pack_layout(gl, request, image_size(request));
  const ClientFormat& format = layout.format();
  GLFATHOM_CHECK(validate_read_source(gl, format.has_depth(), format.has_stencil()));
  if (format.is_color()) GLFATHOM_CHECK(require_integers_alike(gl.read_framebuffer(), format.integer));
  GLFATHOM_CHECK(validate_pixel_buffer(gl, request, true, layout.byte_count(), layout.type().bytes));
  // Beside this one, an ES driver takes formats of its own choosing.
  return gl.features().is_es() && (format.name != GL_RGBA || layout.type().name != GL_UNSIGNED_BYTE)
             ? unsure()
             : Refusal{};
}

auto read_pixels_locator(const Gl& gl, const Request& request) {
  return [left = request.get64("x"), bottom = request.get64("y"), height = request.get_int("height"),
          inverted = gl.parameters().is_on(GL_PACK_INVERT_MESA)](int x, int y, int) {
    const auto bounded = [](int64_t value) {
      return static_cast<int>(std::clamp<int64_t>(value, -1, INT32_MAX));
    };
    return raster::SamplePosition{bounded(left + x), bounded(bottom + (inverted ? height - 1 - y : y))};
  };
}

bool compares_color(const Gl& gl) { return gl.machine().color.is_followed && gl.compares_images(); }

std::optional<ColorReading> read_color(Gl& gl, const Request& request, const PixelLayout& layout) {
  return ColorReading::of_read_buffer(
      gl, {request.get_int("x"), request.get_int("y"), 0, layout.size().width, layout.size().height}, layout);
}

void answer_read_pixels(Gl& gl, const Request& request) {
  const PixelLayout layout = pack_layout(gl, request, image_size(request));
  if (!layout.format().is_color())
    return compare_planes(gl, request, layout, gl.read_framebuffer().target,
                          read_pixels_locator(gl, request));
  const std::optional<ColorReading> reading =
      compares_color(gl) ? read_color(gl, request, layout) : std::nullopt;
  reading ? answer_with_color(gl, request, layout, *reading) : answer_out_of_scope(gl, request);
}

void pack_read_pixels(Gl& gl, const Request& request) {
  if (!gl.bound_buffer(GL_PIXEL_PACK_BUFFER)) return;
  const PixelLayout layout = pack_layout(gl, request, image_size(request));
  if (!layout.format().is_color())
    return pack_planes(gl, request, layout, gl.read_framebuffer().target, read_pixels_locator(gl, request));
  if (const std::optional<ColorReading> reading = read_color(gl, request, layout))
    pack_color(gl, request, layout, *reading);
}

const Level& level_of(const Gl& gl, const Request& request) {
  return existing_or_new(gl, texture_subject(gl, request).ref).level(request.get_int("level"));
}

Box box_of(const Gl& gl, const Request& request) {
  const TextureSubject subject = texture_subject(gl, request);
  const Level& level = level_of(gl, request);
  if (request.has("xoffset")) return region_of(request, subject);
  return {0,
          0,
          cube_face(subject.target),
          level.width,
          level.height,
          is_cube_face(subject.target) ? 1 : level.depth};
}

PixelLayout image_layout(const Gl& gl, const Request& request) {
  const Box box = box_of(gl, request);
  const bool is_volume = box.depth > 1 || texture_subject(gl, request).target == GL_TEXTURE_3D;
  return pack_layout(gl, request, {box.width, box.height, box.depth, is_volume ? 3 : 2});
}

Refusal validate_get_image(const Gl& gl, const Request& request) {
  GLFATHOM_CHECK(validate_texture_subject(gl, request));
  const TextureSubject subject = texture_subject(gl, request);
  if (subject.is_proxy || request.get("target") == GL_TEXTURE_CUBE_MAP ||
      subject.target == GL_TEXTURE_BUFFER || is_multisample(subject.target)) {
    return wrong_target(request, subject.target);
  }
  GLFATHOM_CHECK(require_level(gl, subject.object_target, request.get_int("level")));
  const Level& level = level_of(gl, request);
  if (request.has("type"))
    GLFATHOM_CHECK(require_format_and_type(gl, request.get("format"), request.get("type")));
  if (subject.target == GL_TEXTURE_CUBE_MAP && level.faces != kAllFaces)
    return invalid_operation("the cube map lacks a face");
  if (request.has("xoffset")) {
    if (Refusal outside = require_region_inside(level, subject.object_target, box_of(gl, request)))
      return invalid_value(outside.reason);
  }
  if (!request.has("type")) {
    // The driver may compress a texture that has a generic format.
    return level.format == nullptr || level.format->is_compressed() || !level.format->sized
               ? unsure()
               : invalid_operation("the texture is not compressed");
  }
  if (level.is_empty()) return {};
  const PixelLayout layout = image_layout(gl, request);
  GLFATHOM_CHECK(validate_pixel_buffer(gl, request, true, layout.byte_count(), layout.type().bytes));
  if (layout.format().has_stencil()) {
    const bool has_parts =
        level.format->has_stencil() && (level.format->has_depth() || !layout.format().has_depth());
    return has_parts ? Refusal{}
                     : invalid_operation("the texture does not hold " + name_of(layout.format().name));
  }
  return require_same_kind(*level.format, layout.format());
}

RenderTarget planes_of(const Gl& gl, const Request& request) {
  const Level& level = level_of(gl, request);
  return {.extent = plane_extent(texture_subject(gl, request).object_target, level),
          .depth = level.depth_plane,
          .stencil = level.stencil_plane,
          .depth_layer = level.first_layer,
          .stencil_layer = level.first_layer};
}

auto image_locator(const Gl& gl, const Request& request) {
  return [target = texture_subject(gl, request).object_target, box = box_of(gl, request)](
             int x, int y, int z) { return plane_position(target, box.x + x, box.y + y, box.z + z); };
}

ColorReading read_texture(Gl& gl, const Request& request) {
  return ColorReading::of_texture(
      gl, {.texture = texture_subject(gl, request).ref, .level = request.get_int("level")},
      box_of(gl, request));
}

void answer_get_image(Gl& gl, const Request& request) {
  const Level& level = level_of(gl, request);
  if (!request.has("type") || level.is_empty()) return answer_out_of_scope(gl, request);
  if (const Doubt& doubt = gl[texture_subject(gl, request).ref].doubt;
      doubt && (!level.color || compares_color(gl)))
    return answer_skipped(gl, request, describe(doubt));
  if (level.color && !compares_color(gl)) return answer_out_of_scope(gl, request);
  if (level.color)
    return answer_with_color(gl, request, image_layout(gl, request), read_texture(gl, request));
  compare_planes(gl, request, image_layout(gl, request), planes_of(gl, request), image_locator(gl, request));
}

void pack_image(Gl& gl, const Request& request) {
  const Level& level = level_of(gl, request);
  if (level.is_empty() || !gl.bound_buffer(GL_PIXEL_PACK_BUFFER)) return;
  if (!request.has("type")) return doubt_pack_buffer(gl, request, "compressed blocks");
  if (gl[texture_subject(gl, request).ref].doubt)
    return doubt_pack_buffer(gl, request, "a texture that is not modelled");
  if (level.color) return pack_color(gl, request, image_layout(gl, request), read_texture(gl, request));
  pack_planes(gl, request, image_layout(gl, request), planes_of(gl, request), image_locator(gl, request));
}

}  // namespace

void answer_snapshot(Gl& gl, const format::Snapshot& snapshot) {
  if (compares_color(gl) && (snapshot.has_color_hash || snapshot.color.size() > 0))
    answer_color_snapshot(gl, snapshot);
  if (snapshot.depth.size() == 0) return;
  const ResolvedFramebuffer framebuffer =
      gl.resolve(gl.find<Framebuffer>(snapshot.framebuffer), snapshot.drawable);
  gl.surfaces().note_answer(framebuffer.target.depth, gl.call());
  if (!gl.compares_images()) return;
  const std::string subject = snapshot.framebuffer == 0
                                  ? fmt::format("the depth snapshot of frame {}", gl.machine().frame.value)
                                  : fmt::format("the depth snapshot of framebuffer {}", snapshot.framebuffer);

  if (is_unusable(framebuffer.doubt))
    return report_image(
        gl, {gl.call(), subject, Answer::Verdict::Skipped, "inexact: " + describe(framebuffer.doubt)},
        PlaneId::None);
  const RenderTarget& target = framebuffer.target;
  if (!target.has_depth() || target.extent.width != static_cast<int>(snapshot.width) ||
      target.extent.height != static_cast<int>(snapshot.height)) {
    return report_image(
        gl,
        {gl.call(), subject, Answer::Verdict::Disagreed,
         fmt::format("the model has no depth buffer of {}x{} there", snapshot.width, snapshot.height)},
        target.depth);
  }
  const raster::DepthBuffer& buffer = gl.surfaces().depth(target.depth, gl.renderer());
  const std::vector<uint32_t> model = buffer.plane(target.depth_layer, 0);
  const format::Bytes driver = snapshot.depth.load();
  Agreement agreement(gl.surfaces().info(target.depth));
  const bool is_float = buffer.format() == raster::DepthFormat::Float32;
  const double step = is_float ? 0 : raster::decode_depth(buffer.format(), 1);
  for (int y = 0; y < target.extent.height; ++y) {
    const uint32_t* stored = &model[static_cast<size_t>(y) * buffer.extent().width];
    for (int x = 0; x < target.extent.width; ++x)
      agreement.add({x, y, target.depth_layer}, is_float ? std::bit_cast<float>(stored[x]) : stored[x] * step,
                    driver.element<float>(size_t{snapshot.width} * y + x));
  }
  const auto read_depth = [](const raster::DepthBuffer& from, raster::SamplePosition at) {
    return raster::decode_depth(from.format(), from.get(at));
  };
  report_image(gl, verdict_on_image(gl, subject, target.depth, std::move(agreement), read_depth),
               target.depth);
}

void add_read_back_handlers(HandlerTable& table) {
  table.add("glRead{,n}Pixels", {validate_read_pixels, pack_read_pixels, answer_read_pixels});
  table.add("glGet{,n}{,Compressed}{Tex,Texture,MultiTex}{,Sub}Image{,EXT}",
            {validate_get_image, pack_image, answer_get_image});
}

}  // namespace glfathom::replay
