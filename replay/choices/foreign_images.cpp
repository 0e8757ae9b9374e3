#include "replay/choices/foreign_images.h"

#include <fmt/core.h>

#include <algorithm>

#include "replay/calls/textures.h"
#include "replay/calls/verdicts.h"
#include "replay/choices/image_formats.h"
#include "replay/limits.h"

namespace glfathom::replay {
namespace {

Doubt outside_doubt(const Gl& gl) { return gl.doubt("it uses an image whose contents come from outside GL"); }

bool comes_from_outside(const Request& request) {
  return request.name_has("EGLImage") || request.name_has("StorageMem");
}

uint32_t similar_format(const format::ImageFormat* real) {
  if (real == nullptr || real->depth_bits + real->stencil_bits == 0) return GL_RGBA8;
  if (real->depth_bits == 0) return GL_STENCIL_INDEX8;
  return real->stencil_bits > 0 ? GL_DEPTH24_STENCIL8 : GL_DEPTH_COMPONENT24;
}

int bounded_size(int64_t size) { return static_cast<int>(std::clamp<int64_t>(size, 0, 1 << 24)); }

void shrink_to_limits(const Gl& gl, uint32_t target, Level& level) {
  if (is_within_limits(target, level)) return;
  level.doubt =
      gl.doubt(fmt::format("its depth or stencil image of {}x{}x{} with {} samples is over glfathom's limits",
                           level.width, level.height, level.depth, level.samples));
  level.width = std::min(level.width, kStandInSide);
  level.height = std::min(level.height, kStandInSide);
  level.depth = target == GL_TEXTURE_1D_ARRAY ? 1 : std::min(level.depth, kStandInLayers);
  level.samples = std::min(level.samples, kStandInSamples);
}

// It is exact when the driver's record gives a size and a format that the model knows.
Level stand_in_shape(const Gl& gl, const Request& request, uint32_t target) {
  const auto* real = format::find_event<format::ImageFormat>(request.events);
  const uint32_t name = real != nullptr ? real->internal_format : request.get("internalformat");
  const InternalFormat* known = find_internal_format(name);
  const InternalFormat* format = known != nullptr ? known : find_internal_format(similar_format(real));
  Level level =
      as_driver_made(gl, request,
                     {.format = format,
                      .requested_format = format->name,
                      .width = bounded_size(real != nullptr ? real->width : request.get64("width")),
                      .height = bounded_size(real != nullptr ? real->height : request.get64("height", 1)),
                      .depth = target == GL_TEXTURE_CUBE_MAP
                                   ? 6
                                   : bounded_size(real != nullptr ? real->depth : request.get64("depth", 1)),
                      .samples = bounded_size(request.get64("samples")),
                      .fixed_sample_locations = request.get("fixedsamplelocations", 1) != 0,
                      .faces = kAllFaces});
  // The model may have refused it for anything, so only the driver's record can vouch for it.
  const bool has_own_sampling = request.name_has("Coverage") || request.name_has("Advanced");
  if (known == nullptr || real == nullptr || has_own_sampling)
    level.doubt = unmodelled_call_doubt(gl, request);
  if (comes_from_outside(request) && (level.doubt || !format->is_color())) level.doubt = outside_doubt(gl);
  shrink_to_limits(gl, target, level);
  return level;
}

void make_foreign(Gl& gl, Ref<Texture> ref, const Doubt& doubt) {
  Texture& texture = gl.edit(ref);
  texture.is_foreign = true;
  add_doubt(texture.doubt, doubt);
}

// The call does not say whether the pixmap is for a 2D or a rectangle texture.
void bind_pixmap(Gl& gl, const Request&) {
  for (const uint32_t target : {GL_TEXTURE_2D, GL_TEXTURE_RECTANGLE}) {
    const Ref<Texture> ref = gl.context().bound_texture(gl.context().active_unit(), target_index(target));
    if (!ref.name && target != GL_TEXTURE_2D) continue;
    make_foreign(gl, ref, outside_doubt(gl));
    gl.edit(ref).levels = {{.doubt = outside_doubt(gl)}};
  }
}

}  // namespace

// A colour image takes no room until it is needed.
bool is_within_limits(uint32_t target, const Level& level) {
  const raster::Extent extent = plane_extent(target, level);
  return level.is_empty() || level.format->is_color() ||
         is_surface_within_limits(extent.width, extent.height, extent.layers, extent.samples);
}

void adopt_texture_image(Gl& gl, const Request& request) {
  const TextureSubject subject = texture_subject(gl, request);
  const int first = request.get_int("level");
  if (subject.is_proxy) return;
  if (target_index(subject.object_target) < 0 || validate_texture_subject(gl, request).is_error() ||
      first < 0 || first >= kMaxLevels)
    return add_doubt(gl.context().doubt, unmodelled_call_doubt(gl, request));
  const Ref<Texture> ref = obtain_texture(gl, request);
  Level shape = stand_in_shape(gl, request, subject.object_target);
  make_foreign(gl, ref,
               is_unusable(shape.doubt)      ? shape.doubt
               : comes_from_outside(request) ? outside_doubt(gl)
                                             : unmodelled_call_doubt(gl, request));
  std::vector<Level>& levels = gl.edit(ref).levels;
  const int end = first + std::clamp(request.get_int("levels", 1), 1, kMaxLevels - first);
  levels.resize(std::max<size_t>(levels.size(), end));
  for (int number = first; number < end; ++number) {
    levels[number] = allocate_level(gl, subject.object_target, shape);
    const auto [width, height, depth] =
        halved(subject.object_target, {shape.width, shape.height, shape.depth});
    std::tie(shape.width, shape.height, shape.depth) = std::tuple(width, height, depth);
  }
}

void adopt_renderbuffer_image(Gl& gl, const Request& request) {
  const Ref<Renderbuffer> ref = request.has("target")
                                    ? gl.context().renderbuffer.ref
                                    : gl.find_or_create<Renderbuffer>(request.get("renderbuffer"));
  if (ref)
    gl.edit(ref).storage = allocate_level(gl, GL_RENDERBUFFER, stand_in_shape(gl, request, GL_RENDERBUFFER));
}

void add_foreign_image_handlers(HandlerTable& table) {
  table.add_stand_in(
      "gl{,Compressed,Copy}{Tex,Texture,MultiTex}Image{1,2,3}D* "
      "gl{Tex,Texture}Storage{,Mem,Attribs}{1,2,3}D* "
      "glEGLImageTarget{Texture2D,TexStorage,TextureStorage}*",
      adopt_texture_image);
  table.add_stand_in("gl{,Named}RenderbufferStorage* glEGLImageTargetRenderbufferStorageOES",
                     adopt_renderbuffer_image);
  table.add("glXBindTexImageEXT eglBindTexImage", {.apply = bind_pixmap});
}

}  // namespace glfathom::replay
