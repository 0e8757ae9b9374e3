// The driver's choices to and from their Cap'n Proto form.
#pragma once

#include "format/file/records.h"

namespace glfathom::format {

inline std::string to_string(capnp::Text::Reader text) { return {text.begin(), text.size()}; }

void write_program(schema::Program::Builder out, const ProgramInterface& program);
std::shared_ptr<const ProgramInterface> read_program(schema::Program::Reader in);

void write_shader(schema::Shader::Builder out, const ShaderStatus& shader);
std::shared_ptr<const ShaderStatus> read_shader(schema::Shader::Reader in);

void write_image(schema::Image::Builder out, const ImageFormat& image);
ImageFormat read_image(schema::Image::Reader in);

void write_framebuffer(schema::Framebuffer::Builder out, const FramebufferStatus& framebuffer);
std::shared_ptr<const FramebufferStatus> read_framebuffer(schema::Framebuffer::Reader in);

void write_offset_units(capnp::List<schema::OffsetUnit>::Builder out, const OffsetUnits& units);
std::shared_ptr<const OffsetUnits> read_offset_units(capnp::List<schema::OffsetUnit>::Reader in);

}  // namespace glfathom::format
