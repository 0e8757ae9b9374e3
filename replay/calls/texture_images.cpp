// Specifying texture images, and filling them from memory or from the framebuffer.
#include <algorithm>

#include "replay/calls/framebuffers.h"
#include "replay/calls/pixel_transfer.h"
#include "replay/calls/texture_validation.h"
#include "replay/choices/compressed_images.h"
#include "replay/choices/foreign_images.h"
#include "replay/choices/image_formats.h"
#include "replay/color/copies.h"
#include "replay/state/texture_views.h"

namespace glfathom::replay {
namespace {

// Where pixels go: `box` may reach into the border, which is not kept.
struct Destination {
  Ref<Texture> texture;
  uint32_t target;
  int level;
  Box box;
};

void patch_color(Gl& gl, const Destination& to, Texels::Producer produce, const Doubt& doubt,
                 const Dependencies& needs = {}) {
  Level& level = gl.edit(to.texture).levels[to.level];
  level.color = Texels::patched(level.color, to.box, std::move(produce), doubt, needs);
  level.set_by = gl.call();
  share_with_views(gl.machine(), to.texture, to.level, gl.call());
  gl.report({.to = {{.texture = to.texture, .level = to.level}}, .box = to.box});
}

template <typename Visitor>
void for_each_texel_inside(const Level& level, const Box& box, Visitor&& visit) {
  for (int z = std::max(0, -box.z); z < std::min(box.depth, level.depth - box.z); ++z) {
    for (int y = std::max(0, -box.y); y < std::min(box.height, level.height - box.y); ++y) {
      for (int x = std::max(0, -box.x); x < std::min(box.width, level.width - box.x); ++x) visit(x, y, z);
    }
  }
}

// With `repeat`, every texel gets the first pixel, and so does every sample.
void fill_planes(Gl& gl, const Destination& to, const PixelLayout& layout, const format::Bytes& bytes,
                 const Doubt& doubt, bool repeat) {
  const Level& level = gl[to.texture].levels[to.level];
  const PixelTransfer transfer(gl.context());
  const auto fill_plane = [&](PlaneId plane, auto& buffer, const auto& value_at) {
    for_each_texel_inside(level, to.box, [&](int x, int y, int z) {
      raster::SamplePosition at = plane_position(to.target, to.box.x + x, to.box.y + y, to.box.z + z);
      at.layer += level.first_layer;
      const auto value = repeat ? value_at(0, 0, 0) : value_at(x, y, z);
      for (; at.sample < buffer.extent().samples; ++at.sample) buffer.set(at, value);
    });
    if (to.box == Box{0, 0, 0, level.width, level.height, level.depth} &&
        buffer.extent() == plane_extent(to.target, level))
      gl.surfaces().note_overwritten(plane);
    gl.surfaces().add_doubt(plane, doubt);
    gl.report({.to = {.plane = plane},
               .box = {to.box.x, to.box.y, to.box.z + level.first_layer, to.box.width, to.box.height,
                       to.box.depth}});
  };
  if (level.depth_plane != PlaneId::None && layout.format().has_depth()) {
    gl.observer().before_depth_copy(gl, level.depth_plane);
    raster::DepthBuffer& buffer = gl.surfaces().edit_depth(level.depth_plane, gl.renderer());
    fill_plane(level.depth_plane, buffer, [&](int x, int y, int z) {
      const double depth = layout.read_depth(bytes, x, y, z);
      return raster::encode_depth(buffer.format(), repeat ? depth : transfer.depth(depth));
    });
    gl.observer().after_depth_copy(gl, level.depth_plane);
  }
  if (level.stencil_plane != PlaneId::None && layout.format().has_stencil()) {
    fill_plane(level.stencil_plane, gl.surfaces().edit_stencil(level.stencil_plane, gl.renderer()),
               [&](int x, int y, int z) {
                 const uint32_t index = layout.read_index(bytes, x, y, z);
                 return repeat ? static_cast<uint8_t>(index) : transfer.stencil(index);
               });
  }
}

void upload(Gl& gl, const Request& request, const Destination& to) {
  const PixelLayout layout = unpack_layout(gl, request, image_size(request));
  const PixelSource source(gl, request, layout.byte_count());
  const InternalFormat& format = *gl[to.texture].levels[to.level].format;
  if (!source.is_present()) return;
  if (!format.is_color()) return fill_planes(gl, to, layout, source.load(), source.doubt(), false);
  Doubt doubt = source.doubt();
  const Level& level = gl[to.texture].levels[to.level];
  if (format.is_compressed() || level.is_driver_compressed)
    add_doubt(doubt, gl.doubt("it samples a texture that the driver compressed"));
  add_doubt(doubt, level.doubt);
  patch_color(
      gl, to,
      [&format, layout, source, transfer = PixelTransfer(gl.context())] {
        return unpack_color(layout, source.load(), transfer, format);
      },
      doubt, source.needs());
}

void upload_compressed(Gl& gl, const Request& request, const Destination& to) {
  const PixelSource source(gl, request, request.get64("imagesize"));
  const InternalFormat& format = *gl[to.texture].levels[to.level].format;
  if (!source.is_present()) return;
  const Texels::Producer decode = decoder_of(
      format, color_format(format).storage(), [source] { return source.load(); }, to.box);
  if (!decode || gl.parameters().number(GL_UNPACK_COMPRESSED_BLOCK_SIZE) != 0)
    return patch_color(gl, to, {},
                       gl.doubt("it samples " + name_of(format.name) + " data that glfathom cannot decode"));
  patch_color(gl, to, decode, source.doubt(), source.needs());
}

void copy_color(Gl& gl, const Request& request, const Destination& to) {
  const std::optional<ColorBuffer> buffer = read_buffer(gl, gl.context().read_framebuffer.ref);
  if (!buffer) return;
  const ColorArea area{current_color(gl, buffer->image),
                       *buffer,
                       {request.get_int("x"), request.get_int("y"), 0, to.box.width, to.box.height}};
  const ColorImageName name{.texture = to.texture, .level = to.level};
  const Texels::Shared before = current_color(gl, name);
  const Level& level = gl[to.texture].levels[to.level];
  Doubt doubt = level.doubt;
  if (level.format->is_compressed() || level.is_driver_compressed)
    add_doubt(doubt, gl.doubt("it samples a texture that the driver compressed"));
  const auto produce = [area, format = level.format, transfer = PixelTransfer(gl.context())] {
    return transfer.changes_color() && !format->is_integer()
               ? transfer_color(*area.image(), transfer, *format)
               : converted(area.image(), area.texels->format(), color_format(*format));
  };
  replace_color(gl, name, Texels::derived(before, to.box, {area.texels}, produce, doubt));
  gl.report({Transfer::Kind::Copy,
             {name},
             to.box,
             ImageName{buffer->image},
             {1.0 * area.box.x, 1.0 * area.box.y + buffer->box.y, 1.0 * buffer->first_layer()}});
}

void copy_from_framebuffer(Gl& gl, const Request& request, const Destination& to) {
  const Level& level = gl[to.texture].levels[to.level];
  if (level.color) return copy_color(gl, request, to);
  // Each row of the framebuffer goes to a layer of a 1D array.
  const int rows = to.target == GL_TEXTURE_1D_ARRAY ? to.box.height : 1;
  const int height = to.target == GL_TEXTURE_1D_ARRAY ? 1 : to.box.height;
  for (int row = 0; row < rows; ++row) {
    const raster::SamplePosition corner = plane_position(to.target, to.box.x, to.box.y + row, to.box.z);
    const int64_t x = request.get_int("x"), y = int64_t{request.get_int("y")} + row;
    const RenderTarget destination{.extent = plane_extent(to.target, level),
                                   .depth = level.depth_plane,
                                   .stencil = level.stencil_plane,
                                   .depth_layer = level.first_layer + corner.layer,
                                   .stencil_layer = level.first_layer + corner.layer};
    copy_planes(gl, {gl.read_framebuffer().target, {x, y, x + to.box.width, y + height}},
                {destination, {corner.x, corner.y, corner.x + to.box.width, corner.y + height}},
                std::nullopt);
  }
}

void fill_level(Gl& gl, const Request& request, const Destination& to) {
  if (gl[to.texture].level(to.level).is_empty() || to.box.width == 0 || to.box.height == 0 ||
      to.box.depth == 0)
    return;
  if ((request.variant & kCopied) != 0) {
    copy_from_framebuffer(gl, request, to);
  } else if ((request.variant & kCompressed) != 0) {
    upload_compressed(gl, request, to);
  } else if (request.has("type")) {
    upload(gl, request, to);
  }
  note_level_changed(gl, to.texture, to.level);
  take_compressed_images(gl, request, to.texture);
}

// The size of the border on each axis.
std::array<int, 3> borders(const Request& request, uint32_t target) {
  const int border = request.get_int("border");
  return {border, target == GL_TEXTURE_1D || target == GL_TEXTURE_1D_ARRAY ? 0 : border,
          target == GL_TEXTURE_3D ? border : 0};
}

Level shape_of(const Gl& gl, const Request& request, uint32_t target) {
  const ImageSize size = image_size(request);
  const std::array<int, 3> border = borders(request, target);
  const InternalFormat& asked = *find_internal_format(request.get("internalformat"));
  return as_driver_made(gl, request,
                        {.format = gl.features().is_es() && request.has("type")
                                       ? &es_effective_format(asked, request.get("type"))
                                       : &asked,
                         .requested_format = asked.name,
                         .width = size.width - 2 * border[0],
                         .height = std::max(size.height - 2 * border[1], 0),
                         .depth = target == GL_TEXTURE_CUBE_MAP ? 6 : std::max(size.depth - 2 * border[2], 0),
                         .border = border[0],
                         .samples = request.get_int("samples"),
                         .fixed_sample_locations = request.get("fixedsamplelocations", 1) != 0});
}

void specify_image(Gl& gl, const Request& request) {
  const TextureSubject subject = texture_subject(gl, request);
  if (subject.is_proxy) return;
  const uint32_t target = subject.object_target;
  const int number = request.get_int("level"), face = cube_face(subject.target);
  const Level shape = shape_of(gl, request, target);
  if (!is_within_limits(target, shape)) return adopt_texture_image(gl, request);
  const Ref<Texture> ref = obtain_texture(gl, request);
  Texture& texture = gl.edit(ref);
  texture.levels.resize(std::max<size_t>(texture.levels.size(), number + 1));
  Level& level = texture.levels[number];
  // A cube map's faces share one level, for as long as they are alike.
  if (target != GL_TEXTURE_CUBE_MAP || level.format == nullptr || level.format->name != shape.format->name ||
      level.width != shape.width) {
    const uint8_t earlier_faces = level.faces | level.unlike_faces;
    level = allocate_level(gl, target, shape);
    level.unlike_faces = earlier_faces;
  }
  level.faces |= 1 << face;
  level.unlike_faces &= ~(1 << face);

  const ImageSize size = image_size(request);
  const std::array<int, 3> border = borders(request, target);
  fill_level(
      gl, request,
      {ref, target, number, {-border[0], -border[1], face - border[2], size.width, size.height, size.depth}});
}

void specify_storage(Gl& gl, const Request& request) {
  const TextureSubject subject = texture_subject(gl, request);
  if (subject.is_proxy) return;
  Level shape = shape_of(gl, request, subject.object_target);
  if (!is_within_limits(subject.object_target, shape)) return adopt_texture_image(gl, request);
  Texture& texture = gl.edit(obtain_texture(gl, request));
  shape.faces = kAllFaces;
  texture.levels.clear();
  texture.immutable_levels = request.get_int("levels", 1);
  for (int number = 0; number < texture.immutable_levels; ++number) {
    texture.levels.push_back(allocate_level(gl, texture.target, shape));
    const auto [width, height, depth] = halved(texture.target, {shape.width, shape.height, shape.depth});
    std::tie(shape.width, shape.height, shape.depth) = std::tuple(width, height, depth);
  }
}

void change_image(Gl& gl, const Request& request) {
  const TextureSubject subject = texture_subject(gl, request);
  fill_level(gl, request,
             {subject.ref, subject.object_target, request.get_int("level"), region_of(request, subject)});
}

void clear_image(Gl& gl, const Request& request) {
  const TextureSubject subject = texture_subject(gl, request);
  const Level& level = gl[subject.ref].level(request.get_int("level"));
  if (level.is_empty()) return;
  const Box box = request.has("xoffset") ? region_of(request, subject)
                                         : Box{0, 0, 0, level.width, level.height, level.depth};
  Destination to{subject.ref, subject.target, request.get_int("level"), box};
  const PixelLayout layout(*find_client_format(request.get("format")), *find_client_type(request.get("type")),
                           {}, {1});
  const format::Bytes pixel = request.data(request.last());
  if (!level.color) return fill_planes(gl, to, layout, pixel, nullptr, true);
  to.box.z *= std::max(level.samples, 1);
  to.box.depth *= std::max(level.samples, 1);
  const raster::Texel texel =
      stored_texel(*level.format, pixel.size() == 0 ? Numbers{} : layout.read_rgba(pixel, 0, 0, 0));
  patch_color(
      gl, to,
      [texel, storage = level.color->format().storage(), size = to.box] {
        raster::TextureImage image = make_image(storage, size.width, size.height, size.depth);
        image.fill(texel);
        return share(std::move(image));
      },
      nullptr);
}

}  // namespace

void add_texture_image_handlers(HandlerTable& table) {
  for (const auto& [prefix, variant] :
       {std::pair{"gl", 0}, {"glCompressed", kCompressed}, {"glCopy", kCopied}}) {
    const std::string stem = std::string(prefix) + "{Tex,Texture,MultiTex}";
    table.add(stem + "Image{1,2,3}D{,EXT}", {validate_image, specify_image, nullptr, variant});
    table.add(stem + "SubImage{1,2,3}D{,EXT}", {validate_sub_image, change_image, nullptr, variant});
  }
  table.add("glTexImage{2,3}DMultisample", {validate_image, specify_image});
  table.add("gl{Tex,Texture}Storage{1,2,3}D{,Multisample}{,EXT}",
            {validate_image, specify_storage, nullptr, kStorage});
  table.add("glClearTex{,Sub}Image", {validate_clear_image, clear_image});
  table.add("glGenerate{,Texture,MultiTex}Mipmap{,EXT}",
            {validate_generate_mipmap, [](Gl& gl, const Request& request) {
               const Ref<Texture> texture = obtain_texture(gl, request);
               generate_mipmaps(gl, texture);
               take_compressed_images(gl, request, texture);
             }});
  table.add("glInvalidateTex{,Sub}Image", {[](const Gl&, const Request&) { return ignored(); }});
}

}  // namespace glfathom::replay
