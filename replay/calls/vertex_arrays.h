// What other handlers need to know of vertex arrays.
#pragma once

#include <optional>

#include "replay/calls/handlers.h"

namespace glfathom::replay {

// The slot of GL_VERTEX_ARRAY and its kin, or -1.
int client_array_slot(const Context& context, uint32_t name);
void enable_array(Gl& gl, Ref<VertexArray> arrays, int slot, bool enabled);

std::optional<raster::ComponentType> component_type(uint32_t type);
Refusal require_attribute_index(const Gl& gl, uint32_t index);
Refusal require_vertex_array_object(const Gl& gl);

}  // namespace glfathom::replay
