// Names for enum values, and values for names. The GL_* macros come with this header.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "format/registry/functions.h"
#include "format/registry/gl_constants.h"

namespace glfathom::format {

EnumGroup find_group(std::string_view name);
bool is_in_group(uint32_t value, EnumGroup group);

// Many names share a value, and the group picks among them. A value with no name gives a number.
std::string enum_name(uint32_t value, EnumGroup group = {}, Api api = Api::Gl);
std::string bitfield_name(uint32_t bits, EnumGroup group);

// Takes a GL name in any case, with or without "GL_", or a decimal or hexadecimal number.
std::optional<uint32_t> parse_enum(std::string_view text);

}  // namespace glfathom::format
