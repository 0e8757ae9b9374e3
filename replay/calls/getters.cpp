// glGet and glGetString.
#include "replay/calls/getters.h"

#include <fmt/core.h>

#include <algorithm>
#include <bit>

#include "format/registry/enums.h"
#include "replay/calls/buffers.h"
#include "replay/calls/vertex_arrays.h"
#include "replay/choices/image_formats.h"

namespace glfathom::replay {
namespace {

// In the order of kTextureTargets.
constexpr uint32_t kTextureBindings[] = {GL_TEXTURE_BINDING_1D,
                                         GL_TEXTURE_BINDING_2D,
                                         GL_TEXTURE_BINDING_3D,
                                         GL_TEXTURE_BINDING_CUBE_MAP,
                                         GL_TEXTURE_BINDING_RECTANGLE,
                                         GL_TEXTURE_BINDING_1D_ARRAY,
                                         GL_TEXTURE_BINDING_2D_ARRAY,
                                         GL_TEXTURE_BINDING_CUBE_MAP_ARRAY,
                                         GL_TEXTURE_BINDING_BUFFER,
                                         GL_TEXTURE_BINDING_2D_MULTISAMPLE,
                                         GL_TEXTURE_BINDING_2D_MULTISAMPLE_ARRAY};

template <typename T>
Reading binding_reading(const Bound<T>& binding) {
  return integer_reading(binding.ref.name.value, binding.set_by);
}

std::optional<Reading> read_parameter(const Gl& gl, uint32_t name) {
  if (name == GL_BLEND_SRC || name == GL_BLEND_DST)
    name = name == GL_BLEND_SRC ? GL_BLEND_SRC_RGB : GL_BLEND_DST_RGB;
  std::optional<Parameter> parameter = Parameter::find(Scope::Context, name);
  int index = 0;
  if (!parameter && gl.context().active_unit() < kFixedUnits) {
    parameter = Parameter::find(Scope::Unit, name);
    index = gl.context().active_unit();
  }
  if (!parameter || !gl.features().offers(*parameter)) return std::nullopt;
  if (gl.parameters().as_enum(GL_ACTIVE_STENCIL_FACE_EXT) == GL_BACK)
    parameter = Parameter::find(Scope::SecondBackFace, name).value_or(*parameter);
  return reading_of(parameter->spec(), gl.parameters().value(*parameter, index));
}

std::optional<Reading> read_binding(const Gl& gl, uint32_t name) {
  const Context& context = gl.context();
  const TextureUnit& unit = context.unit(context.active_unit());
  if (const uint32_t* found = std::ranges::find(kTextureBindings, name);
      found != std::end(kTextureBindings)) {
    return binding_reading(unit.textures[found - kTextureBindings]);
  }
  switch (name) {
    case GL_SAMPLER_BINDING: return binding_reading(unit.sampler);
    case GL_CURRENT_PROGRAM: return binding_reading(context.program);
    case GL_PROGRAM_PIPELINE_BINDING: return binding_reading(context.program_pipeline);
    case GL_VERTEX_ARRAY_BINDING: return binding_reading(context.vertex_array);
    case GL_DRAW_FRAMEBUFFER_BINDING: return binding_reading(context.draw_framebuffer);
    case GL_READ_FRAMEBUFFER_BINDING: return binding_reading(context.read_framebuffer);
    case GL_RENDERBUFFER_BINDING: return binding_reading(context.renderbuffer);
    case GL_ELEMENT_ARRAY_BUFFER_BINDING: return binding_reading(gl.vertex_array().elements);
    case GL_TRANSFORM_FEEDBACK_BINDING: return integer_reading(context.transform_feedback.name.value);
    default: break;
  }
  for (const BufferTarget& target : buffer_targets()) {
    if (target.binding_name != name) continue;
    const auto found = context.buffers.find(target.target);
    return binding_reading(found == context.buffers.end() ? Bound<Buffer>{} : found->second);
  }
  return std::nullopt;
}

std::optional<Reading> read_framebuffer_state(const Gl& gl, uint32_t name) {
  const Context& context = gl.context();
  const auto selection = [&](Ref<Framebuffer> ref) -> const ColorSelection& {
    return ref ? gl[ref].buffers : context.window_buffers;
  };
  if (name == GL_READ_BUFFER) return enum_reading(selection(context.read_framebuffer.ref).read);
  if (name == GL_DRAW_BUFFER || name - GL_DRAW_BUFFER0 < kColorAttachments) {
    return enum_reading(
        selection(context.draw_framebuffer.ref).draw[name == GL_DRAW_BUFFER ? 0 : name - GL_DRAW_BUFFER0]);
  }
  const ResolvedFramebuffer& framebuffer = gl.draw_framebuffer();
  const RenderTarget& target = framebuffer.target;
  if (!framebuffer.is_complete() || is_unusable(framebuffer.doubt)) return std::nullopt;
  const auto bits = [&](PlaneId plane) {
    if (plane == PlaneId::None) return integer_reading(0);
    const PlaneInfo& info = gl.surfaces().info(plane);
    return integer_reading(info.depth_format ? depth_bits(*info.depth_format) : 8, info.created_by);
  };
  switch (name) {
    case GL_DEPTH_BITS: return bits(target.depth);
    case GL_STENCIL_BITS: return bits(target.stencil);
    case GL_SAMPLES: return integer_reading(target.extent.samples > 1 ? target.extent.samples : 0);
    case GL_SAMPLE_BUFFERS: return integer_reading(target.extent.samples > 1 ? 1 : 0);
    default: return std::nullopt;
  }
}

Reading matrix_reading(const MatrixStack& stack, bool transposed) {
  const raster::Mat4 matrix = transposed ? transpose(stack.top()) : stack.top();
  return {Kind::Real, {matrix.elements.begin(), matrix.elements.end()}, stack.entries.back().set_by};
}

Reading current_reading(const CurrentAttribute& current, Kind kind, size_t count) {
  Reading reading{kind, {}, current.set_by};
  for (size_t i = 0; i < count; ++i) reading.numbers.push_back(std::bit_cast<float>(current.bits[i]));
  return reading;
}

std::optional<Reading> read_fixed_function(const Gl& gl, uint32_t name) {
  const Context& context = gl.context();
  const int unit = context.active_unit() % kFixedUnits;
  const auto& matrices = context.matrices;
  if (const int slot = client_array_slot(context, name); slot >= 0) {
    const ArrayAttribute& attribute = gl.vertex_array().attributes[slot];
    return Reading{Kind::Capability, {attribute.enabled ? 1.0 : 0.0}, attribute.set_by};
  }
  switch (name) {
    case GL_MODELVIEW_MATRIX:
    case GL_TRANSPOSE_MODELVIEW_MATRIX:
      return matrix_reading(matrices[kModelview], name != GL_MODELVIEW_MATRIX);
    case GL_PROJECTION_MATRIX:
    case GL_TRANSPOSE_PROJECTION_MATRIX:
      return matrix_reading(matrices[kProjection], name != GL_PROJECTION_MATRIX);
    case GL_TEXTURE_MATRIX:
    case GL_TRANSPOSE_TEXTURE_MATRIX:
      return matrix_reading(matrices[kFirstTextureMatrix + unit], name != GL_TEXTURE_MATRIX);
    case GL_MODELVIEW_STACK_DEPTH: return integer_reading(matrices[kModelview].entries.size());
    case GL_PROJECTION_STACK_DEPTH: return integer_reading(matrices[kProjection].entries.size());
    case GL_TEXTURE_STACK_DEPTH: return integer_reading(matrices[kFirstTextureMatrix + unit].entries.size());
    case GL_ATTRIB_STACK_DEPTH: return integer_reading(context.attribute_stack.size());
    case GL_CLIENT_ATTRIB_STACK_DEPTH: return integer_reading(context.client_attribute_stack.size());
    case GL_NAME_STACK_DEPTH: return integer_reading(context.name_stack_depth);
    case GL_CURRENT_COLOR: return current_reading(context.current[kColorSlot], Kind::Normalized, 4);
    case GL_CURRENT_SECONDARY_COLOR:
      return current_reading(context.current[kSecondaryColorSlot], Kind::Normalized, 3);
    case GL_CURRENT_NORMAL: return current_reading(context.current[kNormalSlot], Kind::Normalized, 3);
    case GL_CURRENT_TEXTURE_COORDS:
      return current_reading(context.current[kFirstTexCoordSlot + unit], Kind::Real, 4);
    case GL_CURRENT_FOG_COORD: return current_reading(context.current[kFogCoordSlot], Kind::Real, 1);
    case GL_CURRENT_INDEX: return current_reading(context.current[kColorIndexSlot], Kind::Real, 1);
    case GL_EDGE_FLAG: return current_reading(context.current[kEdgeFlagSlot], Kind::Boolean, 1);
    case GL_CLIENT_ACTIVE_TEXTURE: return enum_reading(GL_TEXTURE0 + context.client_unit);
    case GL_LIST_INDEX: return integer_reading(context.open_list ? context.open_list->name : 0);
    case GL_LIST_MODE: return enum_reading(context.open_list ? context.open_list->mode : 0);
    default: return std::nullopt;
  }
}

bool is_drivers_fact(const Gl& gl, uint32_t name) {
  if (gl.features().find_limit(name) != nullptr) return true;
  return (name >= GL_RED_BITS && name <= GL_ACCUM_ALPHA_BITS && !gl.features().is_core()) ||
         is_one_of(name, {GL_MAJOR_VERSION, GL_MINOR_VERSION, GL_NUM_EXTENSIONS, GL_CONTEXT_FLAGS,
                          GL_CONTEXT_PROFILE_MASK, GL_DOUBLEBUFFER, GL_STEREO, GL_SUBPIXEL_BITS,
                          GL_NUM_COMPRESSED_TEXTURE_FORMATS, GL_COMPRESSED_TEXTURE_FORMATS, GL_TIMESTAMP});
}

Refusal validate_get(const Gl& gl, const Request& request) {
  static const format::EnumGroup kGettable = format::find_group("GetPName");
  const uint32_t name = request.as_uint(0);
  const std::optional<Parameter> parameter = Parameter::find(Scope::Context, name);
  if (parameter && !gl.features().offers(*parameter)) {
    const bool is_gone = gl.features().is_core() && !parameter->spec().availability.core;
    return is_gone ? not_a(name, "state in a core profile") : unsure();
  }
  if (is_one_of(name, {GL_TEXTURE_MATRIX, GL_TEXTURE_STACK_DEPTH, GL_CURRENT_TEXTURE_COORDS}) &&
      gl.context().active_unit() >= kFixedUnits) {
    return invalid_operation("the active texture unit has no coordinates");
  }
  if (name == GL_CONTEXT_FLAGS && !gl.features().at_least(30, 32)) return unsure();
  if (parameter || is_drivers_fact(gl, name) || read_state(gl, name)) return {};
  const bool is_old = name < GL_CONSTANT_COLOR && !format::is_in_group(name, kGettable) &&
                      (name < GL_CURRENT_COLOR || name > GL_SELECTION_BUFFER_SIZE);
  return is_old || !name_of(name).starts_with("GL_") ? not_a(name, "a name that glGet takes") : unsure();
}

// A limit is the driver's to choose, but the trace has it twice, and the model goes by the first.
void answer_drivers_fact(Gl& gl, const Request& request) {
  constexpr int64_t kExactInFloat = 1 << 24;
  const uint32_t name = request.as_uint(0);
  const int64_t known = gl.features().limit(name, kExactInFloat);
  const bool is_comparable = request.id() == format::Function::glGetIntegerv && request.data(1).size() > 0 &&
                             known < kExactInFloat && name_of(name).starts_with("GL_MAX_");
  if (!is_comparable || std::abs(request.numbers(1)[0] - gl.features().find_limit(name)->values[0]) < 1)
    return answer_out_of_scope(gl, request);
  report_disagreement(gl, request,
                      fmt::format("the driver gave {}, and {} before", request.numbers(1)[0], known), {});
}

void answer_get(Gl& gl, const Request& request) {
  const uint32_t name = request.as_uint(0);
  if (const Ref<Framebuffer> bound = gl.context().draw_framebuffer.ref;
      bound && (name == GL_DEPTH_BITS || name == GL_SAMPLES)) {
    if (name == GL_DEPTH_BITS) learn_depth_bits(gl, request, gl[bound].attachments[kDepthAttachment]);
    for (const Attachment& image : std::array(gl[bound].attachments)) {
      if (name == GL_SAMPLES) learn_samples(gl, request, image);
    }
  }
  std::optional<Reading> model = read_state(gl, name);
  if (!model) {
    const std::string text = name_of(name);
    const bool is_limit = text.starts_with("GL_MAX_") || text.starts_with("GL_MIN_") ||
                          text.starts_with("GL_NUM_") || text.starts_with("GL_IMPLEMENTATION_");
    return is_limit || is_drivers_fact(gl, name)
               ? answer_drivers_fact(gl, request)
               : answer_skipped(gl, request, "the parameter is not modelled");
  }
  if (gl.context().raster_position_doubt &&
      is_one_of(name, {GL_CURRENT_RASTER_POSITION, GL_CURRENT_RASTER_POSITION_VALID})) {
    return answer_skipped(gl, request, describe(gl.context().raster_position_doubt));
  }
  // Drivers differ in how many of an untouched stencil mask's bits they set, and GL clamps the reference.
  const double driver = request.numbers(1)[0];
  if (model->kind == Kind::Mask && model->set_by == kNeverSet && driver == 0xff)
    model->numbers[0] = to_integer(model->numbers[0]) & 0xff;
  if (name == GL_STENCIL_REF || name == GL_STENCIL_BACK_REF) {
    model->numbers[0] =
        std::clamp(model->numbers[0], 0.0, gl.draw_framebuffer().target.has_stencil() ? 255.0 : 0.0);
  }
  answer_with(gl, request, as_queried(gl, name, *model));
}

std::optional<Reading> read_indexed(const Gl& gl, uint32_t name, uint32_t index) {
  if (const std::optional<Parameter> later = Parameter::find(Scope::LaterViewport, name);
      later && index > 0 && index < kViewports)
    return reading_of(later->spec(), gl.parameters().value(*later, static_cast<int>(index)));
  if (const std::optional<Parameter> later = Parameter::find(Scope::LaterDrawBuffer, name);
      later && index < raster::kDrawBuffers)
    return index == 0 ? read_parameter(gl, name)
                      : reading_of(later->spec(), gl.parameters().value(*later, static_cast<int>(index)));
  if (name == GL_TRANSFORM_FEEDBACK_BUFFER_BINDING) {
    const auto& buffers = gl[gl.context().transform_feedback].buffers;
    return buffers.contains(index) ? std::optional(binding_reading(buffers.at(index).buffer)) : std::nullopt;
  }
  for (const BufferTarget& target : buffer_targets()) {
    const auto found = gl.context().indexed_buffers.find({target.target, index});
    if (target.binding_name == name && found != gl.context().indexed_buffers.end())
      return binding_reading(found->second.buffer);
  }
  const bool is_kept =
      index == 0 && is_one_of(name, {GL_VIEWPORT, GL_SCISSOR_BOX, GL_DEPTH_RANGE, GL_SAMPLE_MASK_VALUE});
  return is_kept ? read_parameter(gl, name) : std::nullopt;
}

// What it answers is the driver's business, but a sound question raises no error.
Refusal validate_get_internal_format(const Gl& gl, const Request& request) {
  static const format::EnumGroup kQuestions = format::find_group("InternalFormatPName");
  if (!gl.features().has_extension("_internalformat_query2") ||
      !format::is_in_group(request.get("pname"), kQuestions))
    return unsure();
  if (request.as_uint(0) != GL_RENDERBUFFER && target_index(request.as_uint(0)) < 0)
    return not_a(request.as_uint(0), "a target");
  return require_not_negative(request.as_int(3), "the count");
}

Refusal validate_get_string(const Gl& gl, const Request& request) {
  const uint32_t name = request.as_uint(0);
  if (request.has("index"))
    return name == GL_EXTENSIONS && request.as_uint(1) < gl.features().extensions().size() ? Refusal{}
                                                                                           : unsure();
  if (name == GL_EXTENSIONS && gl.features().is_core())
    return invalid_enum("a core profile lists its extensions through glGetStringi");
  return is_one_of(name, {GL_VENDOR, GL_RENDERER, GL_VERSION, GL_EXTENSIONS, GL_SHADING_LANGUAGE_VERSION})
             ? Refusal{}
             : not_a_known(name, "a string's name");
}

}  // namespace

Reading as_queried(const Gl& gl, uint32_t name, Reading stored) {
  if (!gl.features().is_legacy() || !is_one_of(name, {GL_ALPHA_TEST_REF, GL_BLEND_COLOR, GL_COLOR_CLEAR_VALUE,
                                                      GL_FOG_COLOR, GL_TEXTURE_ENV_COLOR}))
    return stored;
  const uint32_t setting = gl.parameters().as_enum(GL_CLAMP_FRAGMENT_COLOR);
  if (setting == GL_FIXED_ONLY ? gl.draw_framebuffer().color_is_fixed_point : setting != GL_FALSE) {
    for (double& number : stored.numbers) number = std::clamp(number, 0.0, 1.0);
  }
  return stored;
}

std::optional<Reading> read_state(const Gl& gl, uint32_t name) {
  std::optional<Reading> reading = read_parameter(gl, name);
  if (!reading) reading = read_binding(gl, name);
  if (!reading && gl.features().is_legacy()) reading = read_fixed_function(gl, name);
  return reading ? reading : read_framebuffer_state(gl, name);
}

void add_getter_handlers(HandlerTable& table) {
  table.add("glGet{Boolean,Integer,Integer64,Float,Double}v", {validate_get, nullptr, answer_get});
  table.add("glGet{Boolean,Integer,Integer64,Float,Double}i_v",
            {[](const Gl& gl, const Request& request) {
               return read_indexed(gl, request.as_uint(0), request.as_uint(1)) ? Refusal{} : unsure();
             },
             nullptr,
             [](Gl& gl, const Request& request) {
               if (name_of(request.as_uint(0)).starts_with("GL_MAX_"))
                 return answer_out_of_scope(gl, request);
               answer_if_known(gl, request, read_indexed(gl, request.as_uint(0), request.as_uint(1)));
             }});
  table.add("glGetInternalformat{i,i64}v", {validate_get_internal_format, nullptr, answer_out_of_scope});
  table.add("glGetString{,i}", {validate_get_string, nullptr, answer_out_of_scope});
}

}  // namespace glfathom::replay
