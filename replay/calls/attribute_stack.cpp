// glPushAttrib and glPushClientAttrib. A value that a pop changes counts as set by the pop.
#include "replay/calls/handlers.h"

namespace glfathom::replay {
namespace {

template <auto Stack>
Refusal validate_push(const Gl& gl, const Request&) {
  const int64_t most = gl.features().limit(GL_MAX_ATTRIB_STACK_DEPTH, 16);
  if (static_cast<int64_t>((gl.context().*Stack).size()) < most) return {};
  return {GL_STACK_OVERFLOW,
          "the attribute stack already holds its " + std::to_string(most) + " entries; a pop is missing"};
}

template <auto Stack>
Refusal validate_pop(const Gl& gl, const Request&) {
  return (gl.context().*Stack).empty()
             ? Refusal{GL_STACK_UNDERFLOW, "there is no push to match on the attribute stack"}
             : Refusal{};
}

void push_attributes(Gl& gl, const Request& request) {
  Context& context = gl.context();
  const uint32_t mask = request.as_uint(0) & ~kPixelStoreGroup;
  AttributeFrame frame{mask, context.parameters.save(mask), context.current, context.polygon_stipple};
  frame.window_buffers = context.window_buffers;
  frame.raster_attributes = context.raster_attributes;
  if ((mask & GL_TEXTURE_BIT) != 0) {
    frame.units = context.units;
    for (const TextureUnit& unit : frame.units) {
      for (const Bound<Texture>& bound : unit.textures) {
        if (bound.ref) frame.texture_parameters.emplace_back(bound.ref, gl[bound.ref].parameters);
      }
    }
    for (const Ref<Texture> texture : context.default_textures)
      frame.texture_parameters.emplace_back(texture, gl[texture].parameters);
  }
  context.attribute_stack.push_back(std::move(frame));
}

void restore_textures(Gl& gl, AttributeFrame& frame) {
  for (const auto& [texture, parameters] : frame.texture_parameters) gl.edit(texture).parameters = parameters;
  frame.units.resize(gl.context().units.size());
  for (size_t unit = 0; unit < frame.units.size(); ++unit) {
    for (int target = 0; target < kTextureTargetCount; ++target) {
      const Ref<Texture> saved = frame.units[unit].textures[target].ref;
      Bound<Texture>& bound = gl.context().units[unit].textures[target];
      if (bound.ref != saved) bound = {saved && !gl[saved].deleted ? saved : Ref<Texture>{}, gl.call()};
    }
  }
}

void pop_attributes(Gl& gl, const Request&) {
  Context& context = gl.context();
  AttributeFrame frame = std::move(context.attribute_stack.back());
  context.attribute_stack.pop_back();
  context.parameters.restore(frame.parameters, gl.call());
  if ((frame.mask & GL_CURRENT_BIT) != 0) {
    context.current = frame.current;
    context.raster_attributes = frame.raster_attributes;
  }
  if ((frame.mask & GL_POLYGON_STIPPLE_BIT) != 0) {
    context.polygon_stipple = frame.polygon_stipple;
    context.parameters.mark_changed(GL_POLYGON_STIPPLE_BIT);
  }
  if ((frame.mask & GL_COLOR_BUFFER_BIT) != 0) context.window_buffers.draw = frame.window_buffers.draw;
  if ((frame.mask & GL_PIXEL_MODE_BIT) != 0) context.window_buffers.read = frame.window_buffers.read;
  if ((frame.mask & GL_TEXTURE_BIT) != 0) restore_textures(gl, frame);
}

void push_client(Gl& gl, const Request& request) {
  Context& context = gl.context();
  const uint32_t mask = request.as_uint(0);
  context.client_attribute_stack.push_back(
      {mask, context.parameters.save((mask & GL_CLIENT_PIXEL_STORE_BIT) != 0 ? kPixelStoreGroup : 0),
       context.vertex_array.ref, gl.vertex_array(), context.buffers[GL_ARRAY_BUFFER],
       context.buffers[GL_PIXEL_PACK_BUFFER], context.buffers[GL_PIXEL_UNPACK_BUFFER], context.client_unit});
}

void pop_client(Gl& gl, const Request&) {
  Context& context = gl.context();
  const ClientAttributeFrame frame = std::move(context.client_attribute_stack.back());
  context.client_attribute_stack.pop_back();
  context.parameters.restore(frame.parameters, gl.call());
  const auto rebind = [&](uint32_t target, const Bound<Buffer>& saved) {
    context.buffers[target] = saved.ref && gl[saved.ref].deleted ? Bound<Buffer>{} : saved;
  };
  if ((frame.mask & GL_CLIENT_PIXEL_STORE_BIT) != 0) {
    rebind(GL_PIXEL_PACK_BUFFER, frame.pack_buffer);
    rebind(GL_PIXEL_UNPACK_BUFFER, frame.unpack_buffer);
  }
  if ((frame.mask & GL_CLIENT_VERTEX_ARRAY_BIT) != 0 && !gl[frame.array_object].deleted) {
    context.vertex_array.ref = frame.array_object;
    gl.edit(frame.array_object) = frame.arrays;
    rebind(GL_ARRAY_BUFFER, frame.array_buffer);
    context.client_unit = frame.client_unit;
  }
}

}  // namespace

void add_attribute_stack_handlers(HandlerTable& table) {
  table.add("glPushAttrib", {validate_push<&Context::attribute_stack>, push_attributes});
  table.add("glPopAttrib", {validate_pop<&Context::attribute_stack>, pop_attributes});
  table.add("glPushClientAttrib", {validate_push<&Context::client_attribute_stack>, push_client});
  table.add("glPopClientAttrib", {validate_pop<&Context::client_attribute_stack>, pop_client});
}

}  // namespace glfathom::replay
