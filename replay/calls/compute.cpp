// Dispatches, and the image units through which shaders load and store.
#include <algorithm>

#include "replay/calls/answers.h"
#include "replay/calls/objects.h"
#include "replay/calls/sampler_conflicts.h"
#include "replay/draw/stores.h"
#include "replay/pixels/packed.h"

namespace glfathom::replay {
namespace {

constexpr int64_t kLeastGroupCount = 65535;  // that every driver allows
constexpr uint64_t kCommandSize = 12;

Refusal validate_commands(const Gl& gl, const Request& request) {
  const int64_t offset = request.as_int64(0);
  if (offset < 0 || offset % 4 != 0)
    return invalid_value("the offset must be a multiple of 4, and not negative");
  const Ref<Buffer> commands = gl.bound_buffer(GL_DISPATCH_INDIRECT_BUFFER);
  if (!commands) return invalid_operation("no GL_DISPATCH_INDIRECT_BUFFER is bound");
  if (gl[commands].is_locked()) return invalid_operation("the buffer of commands is mapped");
  return offset + kCommandSize <= gl[commands].size() ? Refusal{}
                                                      : invalid_operation("the command runs past its buffer");
}

Refusal validate_dispatch(const Gl& gl, const Request& request) {
  const Program* program = active_programs(gl)[raster::Stage::Compute];
  if (program == nullptr) return invalid_operation("no compute shader is in use");
  if (request.has("indirect")) GLFATHOM_CHECK(validate_commands(gl, request));
  const raster::Program* code = program->executable->code.get();
  if (code == nullptr) return unsure();
  const bool gives_size = request.function->parameter_count() == 6;
  if (gives_size != (code->group_size[0] == 0))
    return invalid_operation("either the shader or the dispatch must give the size of a group, and not both");
  for (size_t axis = 0; axis < 3 && !request.has("indirect"); ++axis) {
    if (gl.features().find_limit(GL_MAX_COMPUTE_WORK_GROUP_COUNT) == nullptr &&
        request.as_uint(axis) > kLeastGroupCount)
      return unsure();
    if (request.as_uint(axis) > gl.features().limit(GL_MAX_COMPUTE_WORK_GROUP_COUNT, kLeastGroupCount, axis))
      return invalid_value("there are more groups than the driver allows");
    if (gives_size && request.as_uint(3 + axis) - 1 >= raster::kMaxGroupInvocations)
      return invalid_value("a group's size is 0, or more than the driver allows");
  }
  if (!gives_size) return validate_samplers(gl);
  return uint64_t{request.as_uint(3)} * request.as_uint(4) * request.as_uint(5) > raster::kMaxGroupInvocations
             ? invalid_value("a group has more invocations than the driver allows")
             : unsure();
}

void dispatch_compute(Gl& gl, const Request& request) {
  const std::optional<Context::Condition>& condition = gl.context().condition;
  if (condition && !condition->draws && !condition->doubt) return;
  Stages stages = choose_compute_stage(gl);
  if (condition) add_doubt(stages.doubt, condition->doubt);
  raster::Dispatch work;
  if (!stages.lacks_code)
    work.group_size = stages.programs[raster::Stage::Compute]->executable->code->group_size;
  for (size_t i = 0; !request.has("indirect") && i <= request.last(); ++i)
    (i < 3 ? work.groups : work.group_size)[i % 3] = request.as_uint(i);
  BufferContents commands;
  if (request.has("indirect")) {
    commands = contents_of(gl, {gl.bound_buffer(GL_DISPATCH_INDIRECT_BUFFER)}, stages.doubt);
    commands.add_needs(stages.late.needs);
  }
  const auto size = [work, commands, offset = request.get64("indirect")] {
    raster::Dispatch given = work;
    for (size_t axis = 0; axis < 3 && commands.size() > 0; ++axis)
      given.groups[axis] = commands.range(offset).element<uint32_t>(axis);
    return given;
  };
  gl.observer().before_dispatch(
      gl, {gl.next_step(), request.function->name, stages.pipeline, stages.edited, size});
  Stores(gl, std::move(stages), size).commit(gl);
}

int64_t image_unit_count(const Gl& gl) { return gl.features().limit(GL_MAX_IMAGE_UNITS, kMaxTextureUnits); }

Refusal validate_bind_image(const Gl& gl, const Request& request) {
  GLFATHOM_CHECK(require_below(request.as_uint(0), image_unit_count(gl), "the unit"));
  GLFATHOM_CHECK(require_not_negative(request.get_int("level"), "the level"));
  GLFATHOM_CHECK(require_not_negative(request.get_int("layer"), "the layer"));
  if (!is_one_of(request.get("access"), {GL_READ_ONLY, GL_WRITE_ONLY, GL_READ_WRITE}))
    return invalid_value(name_of(request.get("access")) + " is not a kind of access");
  const InternalFormat* format = find_internal_format(request.get("format"));
  const bool has_three_channels =
      format != nullptr && format->base == GL_RGB && format->name != GL_R11F_G11F_B10F;
  if (format == nullptr || !format->sized || format->srgb || has_three_channels || !packed_format(*format))
    return invalid_value(name_of(request.get("format")) + " is not a format for an image unit");
  if (request.get("texture") != 0 && !gl.find<Texture>(request.get("texture")))
    return no_such("texture", request.get("texture"), GL_INVALID_VALUE);
  // OpenGL ES has fewer formats, and takes only immutable textures.
  return gl.features().is_es() ? unsure() : Refusal{};
}

void bind_image(Gl& gl, uint32_t index, const ImageUnit& unit) {
  gl.context().image_units.erase(index);
  if (unit.texture) gl.context().image_units[index] = unit;
}

void bind_images(Gl& gl, const Request& request) {
  for (uint32_t i = 0; i < request.get("count"); ++i) {
    const Ref<Texture> texture = gl.find<Texture>(request.data(2).element<uint32_t>(i));
    const InternalFormat* format = existing_or_new(gl, texture).level(0).format;
    bind_image(gl, request.get("first") + i,
               {.texture = texture, .is_layered = true, .format = format != nullptr ? format->name : GL_R8});
  }
}

}  // namespace

void add_compute_handlers(HandlerTable& table) {
  table.add("glDispatchCompute{,Indirect,GroupSizeARB}", {validate_dispatch, dispatch_compute});
  table.add("glBindImageTexture{,EXT}",
            {validate_bind_image, [](Gl& gl, const Request& request) {
               bind_image(
                   gl, request.as_uint(0),
                   {gl.find<Texture>(request.get("texture")), request.get_int("level"), request.as_bool(3),
                    request.get("layer"), request.get("access"), request.get("format")});
             }});
  table.add("glBindImageTextures",
            {[](const Gl& gl, const Request& request) {
               GLFATHOM_CHECK(require_not_negative(request.get_int("count"), "the count"));
               return int64_t{request.get("first")} + request.get("count") > image_unit_count(gl)
                          ? invalid_operation("there are not so many image units")
                          : unsure();
             },
             bind_images});
  table.add("glMemoryBarrier{,EXT}", {});
}

}  // namespace glfathom::replay
