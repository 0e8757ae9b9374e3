#include "replay/calls/texture_validation.h"

#include <fmt/core.h>

#include <algorithm>
#include <bit>

#include "replay/calls/framebuffers.h"
#include "replay/calls/objects.h"
#include "replay/calls/pixel_transfer.h"
#include "replay/draw/sampling.h"

namespace glfathom::replay {
namespace {

int dimensions_of(uint32_t target) {
  if (target == GL_TEXTURE_1D) return 1;
  return is_one_of(target, {GL_TEXTURE_3D, GL_TEXTURE_2D_ARRAY, GL_TEXTURE_CUBE_MAP_ARRAY,
                            GL_TEXTURE_2D_MULTISAMPLE_ARRAY})
             ? 3
             : 2;
}

Refusal validate_target(const Gl& gl, const Request& request) {
  GLFATHOM_CHECK(validate_texture_subject(gl, request));
  const TextureSubject subject = texture_subject(gl, request);
  const uint32_t target = subject.object_target;
  const int dimensions = request.name_has("3D") ? 3 : request.name_has("2D") ? 2 : 1;
  const bool is_change = request.has("xoffset"), is_storage = (request.variant & kStorage) != 0;
  bool fits = dimensions_of(target) == dimensions && is_multisample(target) == request.has("samples") &&
              !is_one_of(target, {GL_TEXTURE_BUFFER, GL_TEXTURE_EXTERNAL_OES});
  if (subject.target == GL_TEXTURE_CUBE_MAP)
    fits = is_storage ? fits : is_change && dimensions == 3 && !request.has("target");
  if (is_cube_face(subject.target) && is_storage) fits = false;
  if (subject.is_proxy && (is_change || (request.variant & kCopied) != 0)) fits = false;
  return fits ? require_level(gl, target, request.get_int("level")) : wrong_target(request, subject.target);
}

// Whether the driver will compress plain pixels into this format. OpenGL ES never does, with errors that
// differ between its versions, and KHR_texture_compression_astc_ldr forbids it. For ETC2, desktop drivers
// differ.
Refusal validate_compression(const Gl& gl, const Request& request, const InternalFormat& format) {
  if (!format.is_compressed() || (request.variant & (kCompressed | kStorage)) != 0) return {};
  const std::string name = name_of(format.name);
  const auto is_of = [&](const char* family) { return name.find(family) != std::string::npos; };
  if (gl.features().info().profile == format::Profile::Es)
    return is_of("ASTC") || is_of("ETC") || is_of("EAC") ? ignored() : unsure();
  if (is_of("ASTC")) return invalid_operation(name + " takes only data that is already compressed");
  return is_of("ETC") || is_of("EAC") ? unsure() : Refusal{};
}

Refusal validate_internal_format(const Gl& gl, const Request& request, uint32_t target) {
  const uint32_t name = request.get("internalformat");
  const InternalFormat* format = find_internal_format(name);
  const bool is_plain = request.variant == 0 && !request.has("samples");
  if (format == nullptr ||
      (format->block.extension != nullptr && !gl.features().has_extension(format->block.extension)) ||
      (gl.features().is_core() && (format->is_legacy() || name <= 4)) ||
      (name == GL_BGRA && !gl.features().is_es())) {
    if (Refusal refusal = not_a_known(name, "an internal format"); format == nullptr && !refusal.is_error())
      return refusal;
    return {static_cast<uint32_t>(is_plain ? GL_INVALID_VALUE : GL_INVALID_ENUM),
            name_of(name) + " is not an internal format of this context"};
  }
  if ((request.variant & kCopied) != 0 && name <= 4) return not_a(name, "an internal format for a copy");
  if (const format::ContextInfo& info = gl.features().info();
      !format->is_color() && info.profile == format::Profile::Es && info.major == 1)
    return invalid_value("OpenGL ES 1 has no depth textures");
  if ((request.variant & kCompressed) != 0 && !format->is_compressed())
    return not_a(name, "a specific compressed format");
  if ((request.variant & kStorage) != 0 && !format->sized) return not_a(name, "a sized format");
  if (request.has("samples") && !suits_renderbuffer(*format, gl.features()))
    return not_a(name, "a renderable format");
  if (!format->is_color() && target == GL_TEXTURE_3D)
    return invalid_operation("a 3D texture cannot hold depth or stencil");
  if (format->is_compressed() &&
      is_one_of(target, {GL_TEXTURE_1D, GL_TEXTURE_1D_ARRAY, GL_TEXTURE_RECTANGLE}))
    return not_a(target, "a target for a compressed format");
  if (format->block.decoder && target == GL_TEXTURE_3D) return unsure();
  return validate_compression(gl, request, *format);
}

Refusal validate_size(const Gl& gl, const Request& request, const TextureSubject& subject) {
  const uint32_t target = subject.object_target;
  const ImageSize size = image_size(request);
  const int border = request.get_int("border"), smallest = (request.variant & kStorage) != 0 ? 1 : 0;
  const bool may_have_border =
      gl.features().is_legacy() && target != GL_TEXTURE_RECTANGLE && (request.variant & kCompressed) == 0;
  GLFATHOM_CHECK(require_below(border, may_have_border ? 2 : 1, "the border"));
  if (std::min({size.width, size.height, size.depth}) < smallest)
    return invalid_value(fmt::format("the size must be at least {}", smallest));
  if (subject.is_proxy) return {};

  const int64_t layers = gl.features().limit(GL_MAX_ARRAY_TEXTURE_LAYERS, 2048);
  const int levels = level_count_limit(
      gl.features(), target == GL_TEXTURE_RECTANGLE || is_multisample(target) ? GL_TEXTURE_2D : target);
  const int64_t side = ((1 << (levels - 1)) >> request.get_int("level")) + 2 * border;
  if (size.width < 2 * border || size.width > side ||
      size.height > (target == GL_TEXTURE_1D_ARRAY ? layers : side) ||
      size.depth > (target == GL_TEXTURE_3D ? side : layers)) {
    return invalid_value(
        fmt::format("{}x{}x{} is too large for this level", size.width, size.height, size.depth));
  }
  const bool is_cube = target == GL_TEXTURE_CUBE_MAP || target == GL_TEXTURE_CUBE_MAP_ARRAY;
  if (is_cube && size.width != size.height) return invalid_value("the faces of a cube map must be square");
  if (target == GL_TEXTURE_CUBE_MAP_ARRAY && size.depth % 6 != 0)
    return invalid_value("the depth must be a multiple of 6");
  return {};
}

Refusal validate_levels(const Request& request, uint32_t target) {
  const ImageSize size = image_size(request);
  const int longest = std::max({size.width, target == GL_TEXTURE_1D_ARRAY ? 1 : size.height,
                                target == GL_TEXTURE_3D ? size.depth : 1});
  const int most =
      target == GL_TEXTURE_RECTANGLE ? 1 : static_cast<int>(std::bit_width(static_cast<uint32_t>(longest)));
  if (request.get_int("levels", 1) < 1) return invalid_value("there must be at least one level");
  return request.get_int("levels") > most
             ? invalid_operation(fmt::format("a texture of this size has at most {} levels", most))
             : Refusal{};
}

Refusal validate_source(const Gl& gl, const Request& request, const InternalFormat& image) {
  const ImageSize size = image_size(request);
  if ((request.variant & kCopied) != 0) {
    GLFATHOM_CHECK(validate_read_source(gl, image.has_depth(), image.has_stencil()));
    return image.is_color() ? require_integers_alike(gl.read_framebuffer(), image.is_integer()) : Refusal{};
  }
  if ((request.variant & kCompressed) != 0) {
    if (request.has("format") && request.get("format") != image.name)
      return invalid_operation("the texture has another format");
    const uint64_t expected = image.compressed_size(size.width, size.height, size.depth);
    if (static_cast<uint64_t>(request.get64("imagesize")) != expected)
      return invalid_value(fmt::format("imageSize must be {}", expected));
    return validate_pixel_buffer(gl, request, false, expected);
  }
  if (!request.has("type")) return {};
  const PixelLayout layout = unpack_layout(gl, request, size);
  GLFATHOM_CHECK(require_same_kind(image, layout.format()));
  return validate_pixel_buffer(gl, request, false, layout.byte_count(), layout.type().bytes);
}

// ES allows only some combinations of internal format, format and type.
Refusal validate_es_combination(const Gl& gl, const Request& request, const InternalFormat& image) {
  if (gl.features().info().profile != format::Profile::Es || !request.has("type")) return {};
  const uint32_t format = request.get("format");
  if (!image.sized && !image.srgb && format != image.name)
    return invalid_operation("in OpenGL ES the format must equal an unsized internal format");
  const bool is_usual = request.get("type") == GL_UNSIGNED_BYTE && image.numeric == Numeric::Unorm &&
                        std::ranges::max(image.bits) == 8;
  return is_usual || (!image.is_color() && !image.sized && request.get("type") != GL_UNSIGNED_BYTE)
             ? Refusal{}
             : unsure();
}

}  // namespace

Refusal require_same_kind(const InternalFormat& image, const ClientFormat& client) {
  const bool fits = image.is_color()    ? client.is_color() && client.integer == image.is_integer()
                    : image.has_depth() ? client.has_depth()
                                        : client.name == GL_STENCIL_INDEX;
  return fits ? Refusal{}
              : invalid_operation(fmt::format("pixels in {} cannot be converted to or from {}",
                                              name_of(client.name), name_of(image.name)));
}

Refusal validate_image(const Gl& gl, const Request& request) {
  GLFATHOM_CHECK(validate_target(gl, request));
  const TextureSubject subject = texture_subject(gl, request);
  if (request.get_int("samples", 1) < 1) return invalid_value("there must be at least one sample");
  if (request.has("type"))
    GLFATHOM_CHECK(require_format_and_type(gl, request.get("format"), request.get("type")));
  Refusal format_verdict = validate_internal_format(gl, request, subject.object_target);
  if (format_verdict && format_verdict.error != Refusal::kUnsureButApplied) return format_verdict;
  GLFATHOM_CHECK(validate_size(gl, request, subject));
  GLFATHOM_CHECK(validate_levels(request, subject.object_target));
  if (subject.is_proxy) return {};
  if (request.get_int("samples") > gl.features().limit(GL_MAX_SAMPLES, kMostDriversSamples))
    return invalid_operation("the driver has fewer samples");
  if (existing_or_new(gl, subject.ref).immutable_levels > 0)
    return invalid_operation("the texture's storage is immutable");
  if ((request.variant & kStorage) != 0 && subject.ref && !subject.ref.name)
    return invalid_operation("the default texture cannot be immutable");
  const InternalFormat& image = *find_internal_format(request.get("internalformat"));
  GLFATHOM_CHECK(validate_source(gl, request, image));
  GLFATHOM_CHECK(validate_es_combination(gl, request, image));
  return format_verdict;
}

Refusal validate_sub_image(const Gl& gl, const Request& request) {
  if ((request.variant & kCompressed) != 0) {
    const InternalFormat* format = find_internal_format(request.get("format"));
    if (format == nullptr || !format->is_compressed())
      return not_a_known(request.get("format"), "a specific compressed format");
  }
  GLFATHOM_CHECK(validate_target(gl, request));
  const TextureSubject subject = texture_subject(gl, request);
  const Level& level = existing_or_new(gl, subject.ref).level(request.get_int("level"));
  const Box region = region_of(request, subject);
  if (region.width < 0 || region.height < 0 || region.depth < 0)
    return invalid_value("the size must not be negative");
  if (is_cube_face(subject.target) && (level.unlike_faces >> region.z & 1) != 0) return ignored();
  if (level.format == nullptr || (is_cube_face(subject.target) && (level.faces >> region.z & 1) == 0)) {
    return invalid_operation("the level has no image yet; call glTexImage or glTexStorage first");
  }
  if (request.has("type"))
    GLFATHOM_CHECK(require_format_and_type(gl, request.get("format"), request.get("type")));
  if (request.has("imagesize") && request.get("format") != level.format->name)
    return invalid_operation("the texture has another format");
  if (request.has("imagesize") && level.format->name == GL_ETC1_RGB8_OES &&
      !gl.features().has_extension("_ETC1_RGB8_sub_texture"))
    return invalid_operation("an ETC1 image can only be replaced whole");
  if (request.has("imagesize")) GLFATHOM_CHECK(validate_source(gl, request, *level.format));
  GLFATHOM_CHECK(require_region_inside(level, subject.object_target, region));
  GLFATHOM_CHECK(validate_source(gl, request, *level.format));
  GLFATHOM_CHECK(validate_compression(gl, request, *level.format));
  return validate_es_combination(gl, request, *find_internal_format(level.requested_format));
}

Refusal validate_generate_mipmap(const Gl& gl, const Request& request) {
  GLFATHOM_CHECK(validate_texture_subject(gl, request));
  const TextureSubject subject = texture_subject(gl, request);
  if (subject.is_proxy || is_cube_face(subject.target) ||
      level_count_limit(gl.features(), subject.target) == 1)
    return wrong_target(request, subject.target);
  const Texture& texture = existing_or_new(gl, subject.ref);
  const Level& base = texture.level(level_range(texture).first);
  if (texture.parameters.number(GL_TEXTURE_BASE_LEVEL) >= texture.parameters.number(GL_TEXTURE_MAX_LEVEL))
    return {};
  if (base.format == nullptr) return invalid_operation("the base level has no image");
  if (subject.target == GL_TEXTURE_CUBE_MAP && base.faces != kAllFaces)
    return invalid_operation("the cube map lacks a face");
  if (base.format->is_integer() || base.format->has_stencil())
    return invalid_operation(name_of(base.format->name) + " cannot be filtered");
  return gl.features().is_es() && (base.format->sized || base.format->has_depth()) ? unsure() : Refusal{};
}

Refusal validate_clear_image(const Gl& gl, const Request& request) {
  GLFATHOM_CHECK(validate_texture_subject(gl, request));
  const TextureSubject subject = texture_subject(gl, request);
  const Level& level = gl[subject.ref].level(request.get_int("level"));
  if (level.format == nullptr || subject.target == GL_TEXTURE_BUFFER || level.format->is_compressed()) {
    return invalid_operation("the level has no image that can be cleared");
  }
  if (request.has("xoffset") && require_region_inside(level, subject.target, region_of(request, subject))) {
    return invalid_operation("the region does not lie inside the level");
  }
  GLFATHOM_CHECK(require_format_and_type(gl, request.get("format"), request.get("type")));
  return require_same_kind(*level.format, *find_client_format(request.get("format")));
}

}  // namespace glfathom::replay
