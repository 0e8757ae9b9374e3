// Building a draw a vertex at a time, for glBegin/glEnd and the commands that stand for such a pair.
#pragma once

#include "replay/calls/handlers.h"

namespace glfathom::replay {

// The errors that every draw of this mode shares.
Refusal validate_drawing(const Gl& gl, uint32_t mode);

void begin_primitive(Gl& gl, uint32_t mode);
void end_primitive(Gl& gl, const char* function);
// Before a material changes: gives the current ones to the vertices that have none yet.
void keep_materials(const Gl& gl, OpenPrimitive& primitive);
void restart_primitive(Gl& gl);

// Setting the position makes a vertex.
void set_attribute_bits(Gl& gl, int slot, const std::array<uint32_t, 4>& bits);
void set_attribute(Gl& gl, int slot, const Numbers& values);

// One element of an array, as the bits of the current attribute that it would set.
std::array<uint32_t, 4> decode_attribute(const format::Bytes& element, const raster::AttributeFormat& format);

}  // namespace glfathom::replay
