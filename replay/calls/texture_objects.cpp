// Texture and sampler objects: names and bindings.
#include <algorithm>

#include "replay/calls/buffers.h"
#include "replay/calls/framebuffers.h"
#include "replay/calls/objects.h"
#include "replay/calls/pixel_transfer.h"
#include "replay/calls/setters.h"
#include "replay/calls/textures.h"
#include "replay/state/texture_views.h"

namespace glfathom::replay {
namespace {

using parameter_table::kAll, parameter_table::kDesktop, parameter_table::kEs3, parameter_table::kEs31;

// In the order of kTextureTargets.
constexpr uint32_t kProxyTargets[] = {GL_PROXY_TEXTURE_1D,
                                      GL_PROXY_TEXTURE_2D,
                                      GL_PROXY_TEXTURE_3D,
                                      GL_PROXY_TEXTURE_CUBE_MAP,
                                      GL_PROXY_TEXTURE_RECTANGLE,
                                      GL_PROXY_TEXTURE_1D_ARRAY,
                                      GL_PROXY_TEXTURE_2D_ARRAY,
                                      GL_PROXY_TEXTURE_CUBE_MAP_ARRAY,
                                      GL_PROXY_TEXTURE_2D,
                                      GL_PROXY_TEXTURE_2D_MULTISAMPLE,
                                      GL_PROXY_TEXTURE_2D_MULTISAMPLE_ARRAY};
constexpr Availability kTargetAvailability[] = {kDesktop, kAll,  kAll,  kAll,  kDesktop, kDesktop,
                                                kEs3,     kEs31, kEs31, kEs31, kEs31,    kAll};

int64_t unit_count(const Gl& gl) {
  return std::min<int64_t>(gl.features().limit(GL_MAX_COMBINED_TEXTURE_IMAGE_UNITS, kMaxTextureUnits),
                           kMaxTextureUnits);
}

uint32_t texture_unit_of(const Gl& gl, const Request& request) {
  return request.has("texunit") ? request.get("texunit") - GL_TEXTURE0 : gl.context().active_unit();
}

Refusal require_unit_enum(const Gl& gl, uint32_t name) {
  return name - GL_TEXTURE0 < unit_count(gl) ? Refusal{} : not_a(name, "a texture unit");
}

Refusal validate_bind_texture(const Gl& gl, const Request& request) {
  const uint32_t target = request.get("target"), name = request.get("texture");
  GLFATHOM_CHECK(require_texture_target(gl, target));
  if (request.has("texunit")) GLFATHOM_CHECK(require_unit_enum(gl, request.get("texunit")));
  const Ref<Texture> texture = gl.find<Texture>(name);
  if (!texture) return require_generated<Texture>(gl, name, "texture");
  return gl[texture].target == target
             ? Refusal{}
             : invalid_operation("texture " + std::to_string(name) + " is a " + name_of(gl[texture].target));
}

Ref<Texture> find_or_make(Gl& gl, uint32_t name, uint32_t target) {
  const Ref<Texture> texture = gl.find<Texture>(name);
  if (texture || name == 0) return texture;
  Texture made = make_texture(target, gl.features());
  if (target == GL_TEXTURE_EXTERNAL_OES) made.doubt = gl.doubt("it samples an external image");
  return gl.create(name, std::move(made));
}

void bind_texture(Gl& gl, const Request& request) {
  const uint32_t target = request.get("target");
  gl.context().edit_unit(texture_unit_of(gl, request)).textures[target_index(target)] = {
      find_or_make(gl, request.get("texture"), target), gl.call()};
}

void bind_to_unit(Gl& gl, uint32_t unit, uint32_t name) {
  auto& textures = gl.context().edit_unit(unit).textures;
  if (name == 0) textures.fill({{}, gl.call()});
  if (const Ref<Texture> texture = gl.find<Texture>(name))
    textures[target_index(gl[texture].target)] = {texture, gl.call()};
}

void bind_sampler(Gl& gl, uint32_t unit, uint32_t name) {
  gl.context().edit_unit(unit).sampler = {gl.find<Sampler>(name), gl.call()};
}

template <typename T>
Refusal validate_bind_to_unit(const Gl& gl, const Request& request) {
  GLFATHOM_CHECK(require_below(request.as_uint(0), unit_count(gl), "the unit"));
  return request.as_uint(1) == 0 || gl.find<T>(request.as_uint(1))
             ? Refusal{}
             : no_such("such object as", request.as_uint(1));
}

Refusal validate_bind_several(const Gl& gl, const Request& request) {
  GLFATHOM_CHECK(require_not_negative(request.get_int("count"), "the count"));
  return int64_t{request.get("first")} + request.get("count") > unit_count(gl)
             ? invalid_operation("there are not so many units")
             : unsure();
}

template <void (*Bind)(Gl&, uint32_t, uint32_t)>
void bind_several(Gl& gl, const Request& request) {
  for (uint32_t i = 0; i < request.get("count"); ++i)
    Bind(gl, request.get("first") + i, request.data(2).element<uint32_t>(i));
}

void unbind_texture(Gl& gl, Ref<Texture> doomed) {
  Context& context = gl.context();
  for (TextureUnit& unit : context.units)
    unbind_if(gl, unit.textures[target_index(gl[doomed].target)], doomed);
  std::erase_if(context.image_units, [&](const auto& entry) { return entry.second.texture == doomed; });
  detach_from_bound_framebuffers(gl, {.texture = doomed});
}

void unbind_sampler(Gl& gl, Ref<Sampler> doomed) {
  for (TextureUnit& unit : gl.context().units) unbind_if(gl, unit.sampler, doomed);
}

Refusal validate_texture_buffer(const Gl& gl, const Request& request) {
  GLFATHOM_CHECK(validate_texture_subject(gl, request));
  const TextureSubject subject = texture_subject(gl, request);
  if (subject.target != GL_TEXTURE_BUFFER) return wrong_target(request, subject.target);
  const InternalFormat* format = find_internal_format(request.get("internalformat"));
  if (format == nullptr || !suits_buffer(*format, gl.features()))
    return not_a(request.get("internalformat"), "a format for a buffer");
  if (request.get("buffer") == 0) return {};
  const Ref<Buffer> buffer = gl.find<Buffer>(request.get("buffer"));
  if (!buffer) return no_such("buffer", request.get("buffer"));
  if (!request.has("size")) return {};
  GLFATHOM_CHECK(require_inside(gl[buffer], request.get64("offset"), request.get64("size")));
  const int64_t alignment = std::max<int64_t>(gl.features().limit(GL_TEXTURE_BUFFER_OFFSET_ALIGNMENT, 1), 1);
  return request.get64("size") > 0 && request.get64("offset") % alignment == 0
             ? Refusal{}
             : invalid_value("the range is empty or not aligned");
}

void set_texture_buffer(Gl& gl, const Request& request) {
  Texture& texture = gl.edit(obtain_texture(gl, request));
  texture.levels = {{find_internal_format(request.get("internalformat")), request.get("internalformat")}};
  texture.buffer = {{gl.find<Buffer>(request.get("buffer")), gl.call()},
                    static_cast<uint64_t>(request.get64("offset")),
                    static_cast<uint64_t>(request.get64("size", -1))};
}

Level level_of_view(const Level& shared, uint32_t target, const InternalFormat& format, int first_layer,
                    int layers) {
  Level level = shared;
  level.first_layer += first_layer;
  level.faces = kAllFaces;
  if (target == GL_TEXTURE_1D || target == GL_TEXTURE_1D_ARRAY) {
    level.height = layers;
  } else if (target != GL_TEXTURE_3D) {
    level.depth = layers;
  }
  if (format.name == shared.format->name || !shared.color) return level;
  level.format = &format;
  level.requested_format = format.name;
  return level;
}

bool is_line(uint32_t target) { return target == GL_TEXTURE_1D || target == GL_TEXTURE_1D_ARRAY; }

// GL 4.6, section 8.18. Which targets and formats go together is left to the driver.
Refusal validate_view(const Gl& gl, const Request& request) {
  const Ref<Texture> ref = gl.find<Texture>(request.as_uint(2));
  if (!ref) return no_such("texture", request.as_uint(2), GL_INVALID_VALUE);
  const Texture& original = gl[ref];
  if (original.is_foreign) return unknown("the texture's storage is not modelled");
  if (original.immutable_levels == 0) return invalid_operation("the original's storage is not immutable");
  if (request.as_uint(0) == 0) return invalid_value("a view cannot be named 0");
  if (gl.find<Texture>(request.as_uint(0))) return invalid_operation("the view's name already has a target");
  const uint32_t target = request.as_uint(1);
  if (target_index(target) < 0 || is_line(target) != is_line(original.target) ||
      (target == GL_TEXTURE_3D) != (original.target == GL_TEXTURE_3D) ||
      is_multisample(target) != is_multisample(original.target) || target == GL_TEXTURE_BUFFER ||
      (target == GL_TEXTURE_RECTANGLE) != (original.target == GL_TEXTURE_RECTANGLE) ||
      (original.target == GL_TEXTURE_2D &&
       is_one_of(target, {GL_TEXTURE_CUBE_MAP, GL_TEXTURE_CUBE_MAP_ARRAY})))
    return invalid_operation("the two targets do not go together");
  const InternalFormat* format = find_internal_format(request.as_uint(3));
  if (format == nullptr) return unknown("the format is not modelled");
  if (format->is_color() != original.level(0).format->is_color())
    return invalid_operation("the two formats do not go together");
  const int layers = layer_count(original.target, original.level(0));
  GLFATHOM_CHECK(require_below(request.as_uint(4), original.immutable_levels, "the first level"));
  GLFATHOM_CHECK(require_below(request.as_uint(6), layers, "the first layer"));
  const uint32_t count = std::min(request.as_uint(7), layers - request.as_uint(6));
  const bool is_array =
      is_one_of(target, {GL_TEXTURE_1D_ARRAY, GL_TEXTURE_2D_ARRAY, GL_TEXTURE_2D_MULTISAMPLE_ARRAY});
  const bool suits = target == GL_TEXTURE_CUBE_MAP         ? count == 6
                     : target == GL_TEXTURE_CUBE_MAP_ARRAY ? count % 6 == 0
                                                           : is_array || request.as_uint(7) == 1;
  if (!suits) return invalid_value("the number of layers does not suit the target");
  return count == 0 || request.as_uint(5) == 0 ? ignored() : unsure();
}

void make_view(Gl& gl, const Request& request) {
  const Ref<Texture> ref = gl.find<Texture>(request.as_uint(2));
  if (gl[ref].storage == 0) gl.edit(ref).storage = ref.id;
  const Texture& original = gl[ref];
  const int first = request.as_int(4), first_layer = request.as_int(6);
  const int layers =
      std::min<int64_t>(request.as_uint(7), layer_count(original.target, original.level(0)) - first_layer);
  Texture view = make_texture(request.as_uint(1), gl.features());
  view.doubt = original.doubt;
  view.storage = original.storage;
  view.first_level = original.first_level + first;
  view.immutable_levels = std::min<int64_t>(request.as_uint(5), original.immutable_levels - first);
  view.original_levels = std::max(original.original_levels, original.immutable_levels);
  for (int i = 0; i < view.immutable_levels; ++i) {
    Level& level = view.levels.emplace_back(level_of_view(original.level(first + i), view.target,
                                                          *find_internal_format(request.as_uint(3)),
                                                          first_layer, layers));
    if (level.color)
      level.color =
          Texels::blank(*level.format, level.width, level.height, level.depth * std::max(level.samples, 1));
  }
  const Ref<Texture> made = gl.create(request.as_uint(0), std::move(view));
  for (int i = 0; i < gl[made].immutable_levels; ++i)
    share_with_views(gl.machine(), ref, first + i, gl.call());
}

}  // namespace

Refusal require_texture_target(const Gl& gl, uint32_t target) {
  const int index = target_index(target);
  return index >= 0 && gl.features().offers(kTargetAvailability[index]) ? Refusal{}
                                                                        : not_a(target, "a texture target");
}

Refusal wrong_target(const Request& request, uint32_t target) {
  return {static_cast<uint32_t>(request.has("target") ? GL_INVALID_ENUM : GL_INVALID_OPERATION),
          name_of(target) + " is not a target for this function"};
}

TextureSubject texture_subject(const Gl& gl, const Request& request) {
  if (!request.has("target")) {
    const Ref<Texture> texture = gl.find<Texture>(request.get("texture"));
    const uint32_t target = texture ? gl[texture].target : 0;
    return {target, target, false, texture};
  }
  const uint32_t target = request.get("target");
  if (const uint32_t* proxy = std::ranges::find(kProxyTargets, target);
      proxy != std::end(kProxyTargets) && !gl.features().is_es()) {
    return {target, kTextureTargets[proxy - kProxyTargets], true};
  }
  TextureSubject subject{target, is_cube_face(target) ? GL_TEXTURE_CUBE_MAP : target};
  const int index = target_index(subject.object_target);
  if (index < 0) return subject;
  if (!request.has("texture")) {
    subject.ref = gl.context().bound_texture(texture_unit_of(gl, request), index);
  } else {
    subject.ref = request.get("texture") == 0 ? gl.context().default_textures[index]
                                              : gl.find<Texture>(request.get("texture"));
  }
  return subject;
}

Refusal validate_texture_subject(const Gl& gl, const Request& request) {
  const TextureSubject subject = texture_subject(gl, request);
  if (subject.ref && gl[subject.ref].is_foreign && gl[subject.ref].target == subject.object_target)
    return unknown("the texture's storage is not modelled");
  if (!request.has("target")) return subject.ref ? Refusal{} : no_such("texture", request.get("texture"));
  if (require_texture_target(gl, subject.object_target)) return not_a(subject.target, "a texture target");
  if (subject.is_proxy && request.get("texture") != 0) return invalid_operation("a proxy has no name");
  if (subject.ref && gl[subject.ref].target != subject.object_target)
    return invalid_operation("the texture is of another kind");
  return {};
}

Ref<Texture> obtain_texture(Gl& gl, const Request& request) {
  const TextureSubject subject = texture_subject(gl, request);
  return subject.ref ? subject.ref : find_or_make(gl, request.get("texture"), subject.object_target);
}

void add_texture_object_handlers(HandlerTable& table) {
  table.add("glGenTextures", generating<Texture>());
  table.add("glCreateTextures",
            {[](const Gl& gl, const Request& request) {
               GLFATHOM_CHECK(require_texture_target(gl, request.as_uint(0)));
               return validate_name_count(gl, request);
             },
             [](Gl& gl, const Request& request) {
               for_each_name(request, [&](uint32_t name) { find_or_make(gl, name, request.as_uint(0)); });
             },
             answer_out_of_scope});
  table.add("glDeleteTextures", deleting<Texture, unbind_texture>());
  table.add("glIsTexture", asking_existence<Texture>());
  table.add("glActiveTexture",
            {[](const Gl& gl, const Request& request) { return require_unit_enum(gl, request.as_uint(0)); },
             store<GL_ACTIVE_TEXTURE>});
  table.add("glBindTexture glBindMultiTextureEXT", {validate_bind_texture, bind_texture});
  table.add("glBindTextureUnit", {validate_bind_to_unit<Texture>, [](Gl& gl, const Request& request) {
                                    bind_to_unit(gl, request.as_uint(0), request.as_uint(1));
                                  }});
  table.add("glBindTextures", {validate_bind_several, bind_several<bind_to_unit>});
  table.add("glPrioritizeTextures", {[](const Gl&, const Request& request) {
              return require_not_negative(request.as_int(0), "the count");
            }});
  table.add("gl{Tex,Texture,MultiTex}Buffer{,Range}{,EXT}", {validate_texture_buffer, set_texture_buffer});

  table.add("glTextureView", {validate_view, make_view});

  table.add("gl{Gen,Create}Samplers", creating<Sampler>());
  table.add("glDeleteSamplers", deleting<Sampler, unbind_sampler>());
  table.add("glIsSampler", asking_existence<Sampler>());
  table.add("glBindSampler", {validate_bind_to_unit<Sampler>, [](Gl& gl, const Request& request) {
                                bind_sampler(gl, request.as_uint(0), request.as_uint(1));
                              }});
  table.add("glBindSamplers", {validate_bind_several, bind_several<bind_sampler>});
}

}  // namespace glfathom::replay
