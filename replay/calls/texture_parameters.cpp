// The parameters of textures, samplers and texture levels.
#include <algorithm>
#include <cmath>

#include "replay/calls/objects.h"
#include "replay/calls/setters.h"
#include "replay/calls/textures.h"
#include "replay/choices/image_formats.h"

namespace glfathom::replay {
namespace {

// The table lists a sampler's parameters first.
bool is_sampler_state(Parameter parameter) {
  return parameter.row() < Parameter(Scope::Texture, GL_TEXTURE_BASE_LEVEL).row();
}

bool is_swizzle(uint32_t name) { return name >= GL_TEXTURE_SWIZZLE_R && name <= GL_TEXTURE_SWIZZLE_RGBA; }

Refusal validate_owner(const Gl& gl, const Request& request) {
  if (request.has("sampler"))
    return gl.find<Sampler>(request.get("sampler")) ? Refusal{} : no_such("sampler", request.get("sampler"));
  GLFATHOM_CHECK(validate_texture_subject(gl, request));
  const TextureSubject subject = texture_subject(gl, request);
  const bool fits = !subject.is_proxy && !is_cube_face(subject.target) && subject.target != GL_TEXTURE_BUFFER;
  return fits ? Refusal{} : wrong_target(request, subject.target);
}

Refusal validate_wrap(const Gl& gl, uint32_t value, bool is_rectangle) {
  if (value == GL_CLAMP && !gl.features().is_legacy()) return not_a(value, "a wrap mode in this profile");
  if (is_rectangle)
    return require_one_of(value, {GL_CLAMP, GL_CLAMP_TO_EDGE, GL_CLAMP_TO_BORDER},
                          "a wrap mode for a rectangle texture");
  return require_one_of(value,
                        {GL_CLAMP, GL_CLAMP_TO_EDGE, GL_CLAMP_TO_BORDER, GL_REPEAT, GL_MIRRORED_REPEAT,
                         GL_MIRROR_CLAMP_TO_EDGE, GL_MIRROR_CLAMP_EXT, GL_MIRROR_CLAMP_TO_BORDER_EXT},
                        "a wrap mode");
}

Refusal validate_value(const Gl& gl, const Request& request, uint32_t target) {
  const uint32_t name = request.get("pname"), value = request.enum_at(request.last());
  const Numbers numbers = request.numbers(request.last());
  const bool is_rectangle = target == GL_TEXTURE_RECTANGLE;
  for (int i = 0; is_swizzle(name) && i < (name == GL_TEXTURE_SWIZZLE_RGBA ? 4 : 1); ++i) {
    GLFATHOM_CHECK(require_one_of(to_integer(numbers[i]),
                                  {GL_RED, GL_GREEN, GL_BLUE, GL_ALPHA, GL_ZERO, GL_ONE}, "a swizzle"));
  }
  switch (name) {
    case GL_TEXTURE_MIN_FILTER:
      if (!is_rectangle && value >= GL_NEAREST_MIPMAP_NEAREST && value <= GL_LINEAR_MIPMAP_LINEAR) return {};
      [[fallthrough]];
    case GL_TEXTURE_MAG_FILTER:
      return is_one_of(value, {GL_NEAREST, GL_LINEAR}) ? Refusal{}
                                                       : not_a(value, "a value for " + name_of(name));
    case GL_TEXTURE_WRAP_S:
    case GL_TEXTURE_WRAP_T:
    case GL_TEXTURE_WRAP_R: return validate_wrap(gl, value, is_rectangle);
    case GL_TEXTURE_BASE_LEVEL:
      if (numbers[0] > 0 && (is_rectangle || is_multisample(target)))
        return invalid_operation("this kind of texture has only level 0");
      [[fallthrough]];
    case GL_TEXTURE_MAX_LEVEL: return require_not_negative(to_integer(numbers[0]), "the level");
    case GL_TEXTURE_COMPARE_MODE:
      return require_one_of(value, {GL_NONE, GL_COMPARE_REF_TO_TEXTURE}, "a comparison mode");
    case GL_TEXTURE_COMPARE_FUNC: return require_compare_func(value);
    case GL_DEPTH_TEXTURE_MODE:
      return require_one_of(value, {GL_LUMINANCE, GL_INTENSITY, GL_ALPHA, GL_RED}, "a depth texture mode");
    case GL_DEPTH_STENCIL_TEXTURE_MODE:
      return require_one_of(value, {GL_DEPTH_COMPONENT, GL_STENCIL_INDEX}, "a part to sample");
    case GL_TEXTURE_MAX_ANISOTROPY:
      return numbers[0] >= 1 ? Refusal{} : invalid_value("the anisotropy must be at least 1");
    default: return {};
  }
}

Refusal validate_set_texture_parameter(const Gl& gl, const Request& request) {
  GLFATHOM_CHECK(validate_owner(gl, request));
  const uint32_t name = request.get("pname");
  const std::optional<Parameter> parameter =
      Parameter::find(Scope::Texture, name == GL_TEXTURE_SWIZZLE_RGBA ? GL_TEXTURE_SWIZZLE_R : name);
  if (!parameter) return not_a_known(name, "a texture parameter");
  if (!gl.features().offers(*parameter) || (request.has("sampler") && !is_sampler_state(*parameter)))
    return not_a(name, "a parameter here");
  const uint32_t target = request.has("sampler") ? 0 : texture_subject(gl, request).target;
  if (is_multisample(target) && is_sampler_state(*parameter)) return wrong_target(request, target);
  // GL refuses one value for a border colour, and Mesa takes it.
  if (parameter->spec().count > 1 && !request.function->values.back().is_pointer) return unsure();
  return validate_value(gl, request, target);
}

void set_texture_parameter(Gl& gl, const Request& request) {
  TextureParameters& parameters = request.has("sampler")
                                      ? gl.edit(gl.find<Sampler>(request.get("sampler"))).parameters
                                      : gl.edit(obtain_texture(gl, request)).parameters;
  const uint32_t name = request.get("pname");
  const Numbers raw = request.numbers(request.last());
  if (name == GL_TEXTURE_SWIZZLE_RGBA) {
    for (uint32_t i = 0; i < 4; ++i) parameters.set(GL_TEXTURE_SWIZZLE_R + i, {{raw[i]}, gl.call()});
    return;
  }
  if (is_one_of(name, {GL_TEXTURE_BASE_LEVEL, GL_TEXTURE_MAX_LEVEL})) {
    const int levels = gl[obtain_texture(gl, request)].immutable_levels;
    if (levels > 0) return parameters.set(name, {{std::min(std::round(raw[0]), levels - 1.0)}, gl.call()});
  }
  const bool is_integer_border = name == GL_TEXTURE_BORDER_COLOR && request.name_has("ParameterI");
  parameters.set(
      name,
      {is_integer_border ? raw
                         : parameter_numbers(request, Parameter::find(Scope::Texture, name).value().spec()),
       gl.call()});
}

std::optional<Reading> read_texture_parameter(const Gl& gl, const Request& request) {
  const uint32_t name = request.get("pname");
  const Ref<Texture> ref = request.has("sampler") ? Ref<Texture>{} : texture_subject(gl, request).ref;
  const Texture& texture = existing_or_new(gl, ref);
  if (name == GL_TEXTURE_IMMUTABLE_FORMAT) return integer_reading(texture.immutable_levels > 0 ? 1 : 0);
  if (name == GL_TEXTURE_IMMUTABLE_LEVELS)
    return integer_reading(std::max(texture.original_levels, texture.immutable_levels));
  const std::optional<Parameter> parameter = Parameter::find(Scope::Texture, name);
  // Drivers clamp these as they store them.
  if (!parameter || !gl.features().offers(*parameter) ||
      is_one_of(name, {GL_TEXTURE_MAX_ANISOTROPY, GL_TEXTURE_BORDER_COLOR, GL_TEXTURE_PRIORITY})) {
    return std::nullopt;
  }
  const TextureParameters& parameters =
      request.has("sampler") ? gl[gl.find<Sampler>(request.get("sampler"))].parameters : texture.parameters;
  return reading_of(parameter->spec(), parameters.value(name));
}

Refusal validate_get_level(const Gl& gl, const Request& request) {
  GLFATHOM_CHECK(validate_texture_subject(gl, request));
  if (request.get("target") == GL_TEXTURE_CUBE_MAP) return wrong_target(request, GL_TEXTURE_CUBE_MAP);
  if (request.get("pname") == GL_TEXTURE_BORDER && !gl.features().is_legacy())
    return not_a(GL_TEXTURE_BORDER, "a parameter in this profile");
  return require_level(gl, texture_subject(gl, request).object_target, request.get_int("level"));
}

void answer_level(Gl& gl, const Request& request) {
  const TextureSubject subject = texture_subject(gl, request);
  const uint32_t target = subject.object_target, name = request.get("pname");
  // Whether a proxy fits depends on the driver's memory, and a generic format's layout on its choice.
  if (subject.is_proxy || target == GL_TEXTURE_BUFFER) return answer_out_of_scope(gl, request);
  const Attachment image{.texture = subject.ref, .level = request.get_int("level")};
  if (name == GL_TEXTURE_DEPTH_SIZE) learn_depth_bits(gl, request, image);
  if (name == GL_TEXTURE_SAMPLES) learn_samples(gl, request, image);
  Level level = existing_or_new(gl, subject.ref).level(request.get_int("level"));
  if (target == GL_TEXTURE_CUBE_MAP) {
    if ((level.unlike_faces >> cube_face(subject.target) & 1) != 0)
      return answer_skipped(gl, request, "a cube map's faces are kept only while they are alike");
    level.depth = 1;
    if ((level.faces >> cube_face(subject.target) & 1) == 0) level = {};
  }
  const auto give = [&](int number) { answer_with(gl, request, integer_reading(number)); };
  switch (name) {
    case GL_TEXTURE_WIDTH: return give(level.width);
    case GL_TEXTURE_HEIGHT: return give(level.height);
    case GL_TEXTURE_DEPTH: return give(level.depth);
    case GL_TEXTURE_SAMPLES: return give(level.samples);
    case GL_TEXTURE_FIXED_SAMPLE_LOCATIONS: return give(level.fixed_sample_locations ? 1 : 0);
    case GL_TEXTURE_DEPTH_SIZE:
      return give(level.format != nullptr && level.format->has_depth() ? level.format->bits[0] : 0);
    case GL_TEXTURE_STENCIL_SIZE: return give(level.format != nullptr && level.format->has_stencil() ? 8 : 0);
    default: break;
  }
  const std::string text = name_of(name);
  const bool is_drivers_choice = text.ends_with("_SIZE") || text.ends_with("_TYPE") ||
                                 is_one_of(name, {GL_TEXTURE_COMPRESSED, GL_TEXTURE_BORDER});
  if (name == GL_TEXTURE_INTERNAL_FORMAT && level.format != nullptr &&
      find_internal_format(level.requested_format)->sized)
    return give(level.requested_format);
  return is_drivers_choice || name == GL_TEXTURE_INTERNAL_FORMAT ? answer_out_of_scope(gl, request)
                                                                 : answer_if_known(gl, request, std::nullopt);
}

}  // namespace

void add_texture_parameter_handlers(HandlerTable& table) {
  table.add("gl{Tex,Texture,MultiTex,Sampler}Parameter{f,i,fv,iv,Iiv,Iuiv}{,EXT}",
            {validate_set_texture_parameter, set_texture_parameter});
  table.add("glGet{Tex,Texture,MultiTex,Sampler}Parameter{fv,iv,Iiv,Iuiv}{,EXT}",
            {validate_owner, nullptr, [](Gl& gl, const Request& request) {
               answer_if_known(gl, request, read_texture_parameter(gl, request));
             }});
  table.add("glGet{Tex,Texture,MultiTex}LevelParameter{fv,iv}{,EXT}",
            {validate_get_level, nullptr, answer_level});
}

}  // namespace glfathom::replay
