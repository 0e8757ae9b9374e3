// glBlitFramebuffer and glCopyImageSubData.
#include <algorithm>
#include <cmath>

#include "replay/calls/framebuffers.h"
#include "replay/calls/objects.h"
#include "replay/calls/textures.h"
#include "replay/color/copies.h"
#include "replay/draw/derived_state.h"
#include "replay/draw/sampling.h"
#include "replay/pixels/packed.h"
#include "replay/state/texture_views.h"

namespace glfathom::replay {
namespace {

int side_of(const PlaneArea& area, int axis) {
  return axis == 0 ? area.planes.extent.width : area.planes.extent.height;
}

// For each destination pixel along one axis, the source pixel under its centre.
std::vector<std::pair<int, int>> nearest_pixels(const BlitSpan& span, int source_size) {
  std::vector<std::pair<int, int>> pairs(span.count);
  for (int i = 0; i < span.count; ++i)
    pairs[i] = {span.first + i, static_cast<int>(std::clamp(std::floor(span.start + (i + 0.5) * span.step),
                                                            0.0, source_size - 1.0))};
  return pairs;
}

// The variant is 2 for the function that names its framebuffers first.
Ref<Framebuffer> blit_framebuffer(const Gl& gl, const Request& request, bool draw) {
  if (request.variant == 2) return gl.find<Framebuffer>(request.as_uint(draw ? 1 : 0));
  return draw ? gl.context().draw_framebuffer.ref : gl.context().read_framebuffer.ref;
}

ResolvedFramebuffer blit_side(const Gl& gl, const Request& request, bool draw) {
  return gl.resolve(blit_framebuffer(gl, request, draw),
                    draw ? gl.context().draw_window : gl.context().read_window);
}

std::array<int64_t, 4> blit_corners(const Request& request, bool draw) {
  const size_t first = request.variant + (draw ? 4 : 0);
  return {request.as_int(first), request.as_int(first + 1), request.as_int(first + 2),
          request.as_int(first + 3)};
}

Refusal validate_blit(const Gl& gl, const Request& request) {
  for (int i = 0; i < request.variant; ++i) {
    if (request.as_uint(i) != 0)
      GLFATHOM_CHECK(require_object<Framebuffer>(gl, request, request.as_uint(i), "framebuffer"));
  }
  const ResolvedFramebuffer from = blit_side(gl, request, false), to = blit_side(gl, request, true);
  GLFATHOM_CHECK(require_complete(from));
  GLFATHOM_CHECK(require_complete(to));
  const uint32_t mask = request.as_uint(request.last() - 1), filter = request.as_uint(request.last());
  if (!is_one_of(filter, {GL_NEAREST, GL_LINEAR})) return not_a_known(filter, "a filter");
  if ((mask & ~(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT | GL_STENCIL_BUFFER_BIT)) != 0)
    return invalid_value("the mask has bits that name no buffer");
  if (filter != GL_NEAREST && (mask & ~GL_COLOR_BUFFER_BIT) != 0)
    return invalid_operation("depth and stencil need the filter GL_NEAREST");

  // The rules below compare formats and samples, so they need the real ones.
  const auto is_unsure = [&](const ResolvedFramebuffer& side) {
    return side.doubt || (side.target.has_depth() && gl.surfaces().info(side.target.depth).lasting_doubt);
  };
  if (is_unsure(from) || is_unsure(to)) return unsure();

  const int from_samples = from.target.extent.samples, to_samples = to.target.extent.samples;
  const auto a = blit_corners(request, false), b = blit_corners(request, true);
  if (to_samples > 1 && (gl.features().is_es() || (from_samples > 1 && from_samples != to_samples)))
    return invalid_operation("the numbers of samples do not suit");
  if (std::max(from_samples, to_samples) > 1 &&
      (std::abs(a[2] - a[0]) != std::abs(b[2] - b[0]) || std::abs(a[3] - a[1]) != std::abs(b[3] - b[1]))) {
    return invalid_operation("a multisampled blit cannot scale");
  }
  if ((mask & GL_COLOR_BUFFER_BIT) != 0 && (from.reads_integers || to.color_is_integer)) {
    GLFATHOM_CHECK(require_integers_alike(from, to.color_is_integer));
    if (filter != GL_NEAREST) return invalid_operation("integers need the filter GL_NEAREST");
  }
  const bool both_have_depth = from.target.has_depth() && to.target.has_depth();
  const bool copies =
      (mask & GL_DEPTH_BUFFER_BIT) != 0 ||
      ((mask & GL_STENCIL_BUFFER_BIT) != 0 && from.target.has_stencil() && to.target.has_stencil());
  if (both_have_depth && copies &&
      gl.surfaces().info(from.target.depth).depth_format !=
          gl.surfaces().info(to.target.depth).depth_format) {
    return invalid_operation("the two depth buffers have different formats");
  }
  return {};
}

void blit(Gl& gl, const Request& request) {
  const std::optional<Context::Condition>& condition = gl.context().condition;
  if (condition && !condition->draws) return;
  const uint32_t mask = request.as_uint(request.last() - 1);
  PlaneArea to{blit_side(gl, request, true).target, blit_corners(request, true)};
  if ((mask & GL_DEPTH_BUFFER_BIT) == 0) to.planes.depth = PlaneId::None;
  if ((mask & GL_STENCIL_BUFFER_BIT) == 0) to.planes.stencil = PlaneId::None;
  if ((mask & GL_COLOR_BUFFER_BIT) != 0) {
    blit_color(gl, blit_framebuffer(gl, request, false), blit_corners(request, false),
               blit_framebuffer(gl, request, true), to.corners,
               request.as_uint(request.last()) != GL_NEAREST);
  }
  const ResolvedFramebuffer from = blit_side(gl, request, false);
  copy_planes(gl, {from.target, blit_corners(request, false)}, to,
              refresh_derived_state(gl.context()).raster.scissor);
  for (const PlaneId plane : {to.planes.depth, to.planes.stencil}) gl.surfaces().add_doubt(plane, from.doubt);
}

// One side of glCopyImageSubData, whose six arguments begin at `first`.
struct CopySide {
  Attachment image;
  uint32_t target;
  Box box;
};

CopySide copy_side(const Gl& gl, const Request& request, size_t first) {
  const uint32_t name = request.as_uint(first), target = request.as_uint(first + 1);
  const Attachment image = target == GL_RENDERBUFFER ? Attachment{.renderbuffer = gl.find<Renderbuffer>(name)}
                                                     : Attachment{gl.find<Texture>(name)};
  CopySide side{image,
                target,
                {request.as_int(first + 3), request.as_int(first + 4), request.as_int(first + 5),
                 request.as_int(12), request.as_int(13), request.as_int(14)}};
  side.image.level = request.as_int(first + 2);
  return side;
}

Refusal validate_copy_side(const Gl& gl, const Request& request, size_t first) {
  const CopySide side = copy_side(gl, request, first);
  if (request.as_uint(first) == 0) return invalid_value("the name is 0");
  if (side.target != GL_RENDERBUFFER &&
      (target_index(side.target) < 0 ||
       is_one_of(side.target, {GL_TEXTURE_BUFFER, GL_TEXTURE_EXTERNAL_OES}))) {
    return not_a(side.target, "a target that can be copied");
  }
  const uint32_t name = request.as_uint(first);
  if (!side.image.is_attached()) {
    const bool is_reserved = side.target == GL_RENDERBUFFER ? gl.names<Renderbuffer>().is_reserved({name})
                                                            : gl.names<Texture>().is_reserved({name});
    return is_reserved ? invalid_operation("the image has no storage")
                       : no_such("image named", name, GL_INVALID_VALUE);
  }
  if (side.image.texture) {
    const Texture& texture = gl[side.image.texture];
    if (texture.is_foreign) return unknown("the texture's storage is not modelled");
    TextureParameters sampler = texture.parameters;
    // Only the levels that are copied must be complete.
    sampler.set(GL_TEXTURE_MIN_FILTER,
                {{side.image.level != 0 ? GL_NEAREST_MIPMAP_NEAREST * 1.0 : GL_NEAREST}});
    sampler.set(GL_TEXTURE_MAG_FILTER, {{GL_NEAREST}});
    if (!is_complete(texture, sampler)) return invalid_operation("the texture is incomplete");
    if (texture.target != side.target) return not_a(side.target, "this texture's target");
  }
  const bool has_level = gl.machine().attached_level(side.image).format != nullptr &&
                         (side.image.texture || side.image.level == 0);
  return has_level ? Refusal{} : invalid_value("there is no such level");
}

Refusal validate_copy(const Gl& gl, const Request& request) {
  for (const size_t first : {0, 6}) GLFATHOM_CHECK(validate_copy_side(gl, request, first));
  const CopySide from = copy_side(gl, request, 0), to = copy_side(gl, request, 6);
  const Level &source = gl.machine().attached_level(from.image),
              &destination = gl.machine().attached_level(to.image);
  // Between a compressed and a plain image the sizes are in different units, and the bits are reinterpreted.
  if (source.format != destination.format) return unsure();
  if (require_region_inside(source, from.target, from.box) ||
      require_region_inside(destination, to.target, to.box)) {
    return source.format->is_compressed() || from.target == GL_TEXTURE_1D_ARRAY ||
                   to.target == GL_TEXTURE_1D_ARRAY
               ? unsure()
               : invalid_value("a region is outside its image or is not whole blocks");
  }
  return source.samples == destination.samples ? Refusal{}
                                               : invalid_operation("the images differ in their samples");
}

// The region among the image's texels. Mesa counts the layers of a 1D array along z here.
Box texel_box(const CopySide& side, const Level& level) {
  const Box& box = side.box;
  const int samples = std::max(level.samples, 1);
  if (side.target == GL_TEXTURE_1D_ARRAY) return {box.x, box.z, 0, box.width, box.depth};
  return {box.x, box.y, box.z * samples, box.width, box.height, box.depth * samples};
}

void copy_color(Gl& gl, const CopySide& from, const CopySide& to, const Doubt& doubt) {
  const auto name_of_side = [](const CopySide& side) {
    return ColorImageName{side.image.texture, side.image.renderbuffer, 0, side.image.level};
  };
  const Texels::Shared texels = current_color(gl, name_of_side(from)),
                       before = current_color(gl, name_of_side(to));
  const Level &source = gl.machine().attached_level(from.image),
              &destination = gl.machine().attached_level(to.image);
  if (!texels || !can_reinterpret(*source.format, *destination.format) ||
      source.samples != destination.samples ||
      require_region_inside(source, from.target,
                            from.target == GL_TEXTURE_1D_ARRAY ? texel_box(from, source) : from.box))
    return replace_color(gl, name_of_side(to), Texels::unknown(before, doubt));
  const Box box = texel_box(to, destination);
  const auto produce = [texels, box, source_box = texel_box(from, source), from_format = source.format,
                        to_format = destination.format] {
    raster::TextureImage image = crop(*texels->image(), source_box);
    if (image.size() == size_t{1} * box.width * box.height * box.depth)
      std::tie(image.height, image.depth) = std::pair(box.height, box.depth);
    return reinterpreted(share(std::move(image)), *from_format, *to_format);
  };
  replace_color(gl, name_of_side(to), Texels::derived(before, box, {texels}, produce));
  gl.report({Transfer::Kind::Copy,
             {name_of_side(to)},
             to.box,
             ImageName{name_of_side(from)},
             {1.0 * from.box.x, 1.0 * from.box.y, 1.0 * from.box.z}});
}

void copy_image(Gl& gl, const Request& request) {
  const CopySide from = copy_side(gl, request, 0), to = copy_side(gl, request, 6);
  const Level source = gl.machine().attached_level(from.image),
              destination = gl.machine().attached_level(to.image);
  const bool is_plain = source.format == destination.format && from.target != GL_TEXTURE_1D_ARRAY &&
                        to.target != GL_TEXTURE_1D_ARRAY &&
                        !require_region_inside(source, from.target, from.box) &&
                        !require_region_inside(destination, to.target, to.box);
  const Doubt doubt =
      gl.doubt("it uses an image that glCopyImageSubData filled in a way that is not modelled");
  if (destination.color) copy_color(gl, from, to, doubt);
  if (!is_plain) {
    for (const PlaneId plane : {destination.depth_plane, destination.stencil_plane})
      gl.surfaces().add_doubt(plane, doubt);
    return;
  }
  const auto area = [](const Level& level, const CopySide& side, int slice) {
    const Box& box = side.box;
    return PlaneArea{{.extent = plane_extent(side.target, level),
                      .depth = level.depth_plane,
                      .stencil = level.stencil_plane,
                      .depth_layer = level.first_layer + box.z + slice,
                      .stencil_layer = level.first_layer + box.z + slice},
                     {box.x, box.y, box.x + box.width, box.y + box.height}};
  };
  for (int slice = 0; slice < from.box.depth; ++slice)
    copy_planes(gl, area(source, from, slice), area(destination, to, slice), std::nullopt);
}

}  // namespace

void copy_planes(Gl& gl, const PlaneArea& from, const PlaneArea& to,
                 const std::optional<raster::Rect>& scissor) {
  const bool depth = from.planes.has_depth() && to.planes.has_depth(),
             stencil = from.planes.has_stencil() && to.planes.has_stencil();
  if (!depth && !stencil) return;
  const auto span = [&](int axis) {
    return blit_span(from.corners, side_of(from, axis), to.corners, side_of(to, axis), axis, scissor);
  };
  const BlitSpan across = span(0), up = span(1);
  const auto columns = nearest_pixels(across, side_of(from, 0)), rows = nearest_pixels(up, side_of(from, 1));
  Surfaces& surfaces = gl.surfaces();
  const auto copy = [&](PlaneId from_plane, PlaneId to_plane, const auto& source, auto& destination,
                        int from_layer, int to_layer, const auto& convert) {
    const raster::Extent& extent = destination.extent();
    for (int sample = 0; sample < extent.samples; ++sample) {
      const auto values = source.plane(from_layer, std::min(sample, source.extent().samples - 1));
      for (const auto& [y, from_y] : rows) {
        for (const auto& [x, from_x] : columns) {
          destination.set({x, y, to_layer, sample},
                          convert(values[static_cast<size_t>(from_y) * source.extent().width + from_x]));
        }
      }
    }
    const Doubt doubt = surfaces.info(from_plane).doubt;
    if (extent.layers == 1 && std::ssize(columns) == extent.width && std::ssize(rows) == extent.height)
      surfaces.note_overwritten(to_plane);
    surfaces.add_doubt(to_plane, doubt);
    gl.report({source.extent().samples > extent.samples ? Transfer::Kind::Resolve : Transfer::Kind::Copy,
               {.plane = to_plane},
               {across.first, up.first, to_layer, across.count, up.count},
               ImageName{.plane = from_plane},
               {across.start, up.start, 1.0 * from_layer},
               {across.step, up.step, 1}});
  };
  if (depth) {
    gl.observer().before_depth_copy(gl, to.planes.depth);
    const raster::DepthBuffer source = surfaces.depth(from.planes.depth, gl.renderer());
    raster::DepthBuffer& destination = surfaces.edit_depth(to.planes.depth, gl.renderer());
    const raster::DepthFormat from_format = source.format(), to_format = destination.format();
    copy(from.planes.depth, to.planes.depth, source, destination, from.planes.depth_layer,
         to.planes.depth_layer, [&](uint32_t stored) {
           return from_format == to_format
                      ? stored
                      : raster::encode_depth(to_format, raster::decode_depth(from_format, stored));
         });
    gl.observer().after_depth_copy(gl, to.planes.depth);
  }
  if (stencil) {
    const raster::StencilBuffer source = surfaces.stencil(from.planes.stencil, gl.renderer());
    copy(from.planes.stencil, to.planes.stencil, source,
         surfaces.edit_stencil(to.planes.stencil, gl.renderer()), from.planes.stencil_layer,
         to.planes.stencil_layer, [](uint8_t value) { return value; });
  }
}

void add_image_copy_handlers(HandlerTable& table) {
  table.add("glBlitFramebuffer{,ANGLE}", {validate_blit, blit, nullptr, 0});
  table.add("glBlitNamedFramebuffer", {validate_blit, blit, nullptr, 2});
  table.add("glCopyImageSubData{,NV}", {validate_copy, copy_image});
}

}  // namespace glfathom::replay
