#include "format/file/choice_records.h"

namespace glfathom::format {
namespace {

using Variables = capnp::List<schema::Program::Variable>;
using Members = capnp::List<schema::Program::BlockMember>;
using Subroutines = capnp::List<schema::Program::Subroutine>;

void write_variables(Variables::Builder out, const std::vector<ProgramVariable>& variables) {
  for (size_t i = 0; i < variables.size(); ++i) {
    out[i].setName(variables[i].name);
    out[i].setLocation(variables[i].location);
  }
}

std::vector<ProgramVariable> read_variables(Variables::Reader in) {
  std::vector<ProgramVariable> variables;
  for (const auto variable : in) variables.push_back({to_string(variable.getName()), variable.getLocation()});
  return variables;
}

void write_members(Members::Builder out, const std::vector<BlockMember>& members) {
  for (size_t i = 0; i < members.size(); ++i) {
    const BlockMember& member = members[i];
    out[i].setStorage(member.storage);
    out[i].setBlock(member.block);
    out[i].setName(member.name);
    out[i].setOffset(member.offset);
    out[i].setArrayStride(member.array_stride);
    out[i].setMatrixStride(member.matrix_stride);
    out[i].setTopLevelArrayStride(member.top_level_array_stride);
    out[i].setRowMajor(member.row_major);
  }
}

std::vector<BlockMember> read_members(Members::Reader in) {
  std::vector<BlockMember> members;
  for (const auto member : in) {
    members.push_back({member.getStorage(), to_string(member.getBlock()), to_string(member.getName()),
                       member.getOffset(), member.getArrayStride(), member.getMatrixStride(),
                       member.getTopLevelArrayStride(), member.getRowMajor()});
  }
  return members;
}

void write_subroutines(Subroutines::Builder out, const std::vector<Subroutine>& subroutines) {
  for (size_t i = 0; i < subroutines.size(); ++i) {
    out[i].setShaderType(subroutines[i].shader_type);
    out[i].setName(subroutines[i].name);
    out[i].setIndex(subroutines[i].index);
  }
}

std::vector<Subroutine> read_subroutines(Subroutines::Reader in) {
  std::vector<Subroutine> subroutines;
  for (const auto subroutine : in)
    subroutines.push_back(
        {subroutine.getShaderType(), to_string(subroutine.getName()), subroutine.getIndex()});
  return subroutines;
}

}  // namespace

void write_program(schema::Program::Builder out, const ProgramInterface& program) {
  out.setName(program.program);
  out.setLinked(program.linked);
  write_variables(out.initAttributes(program.attributes.size()), program.attributes);
  write_variables(out.initUniforms(program.uniforms.size()), program.uniforms);
  write_variables(out.initUniformBlocks(program.uniform_blocks.size()), program.uniform_blocks);
  write_variables(out.initStorageBlocks(program.storage_blocks.size()), program.storage_blocks);
  write_variables(out.initOutputs(program.outputs.size()), program.outputs);
  write_members(out.initBlockMembers(program.block_members.size()), program.block_members);
  write_subroutines(out.initSubroutines(program.subroutines.size()), program.subroutines);
  write_subroutines(out.initSubroutineUniforms(program.subroutine_uniforms.size()),
                    program.subroutine_uniforms);
  out.setLog(program.log);
}

std::shared_ptr<const ProgramInterface> read_program(schema::Program::Reader in) {
  return std::make_shared<const ProgramInterface>(
      ProgramInterface{in.getName(), in.getLinked(), read_variables(in.getAttributes()),
                       read_variables(in.getUniforms()), read_variables(in.getUniformBlocks()),
                       read_variables(in.getStorageBlocks()), read_variables(in.getOutputs()),
                       read_members(in.getBlockMembers()), read_subroutines(in.getSubroutines()),
                       read_subroutines(in.getSubroutineUniforms()), to_string(in.getLog())});
}

void write_shader(schema::Shader::Builder out, const ShaderStatus& shader) {
  out.setName(shader.shader);
  out.setCompiled(shader.compiled);
  out.setLog(shader.log);
}

std::shared_ptr<const ShaderStatus> read_shader(schema::Shader::Reader in) {
  return std::make_shared<const ShaderStatus>(
      ShaderStatus{in.getName(), in.getCompiled(), to_string(in.getLog())});
}

void write_image(schema::Image::Builder out, const ImageFormat& image) {
  out.setWidth(image.width);
  out.setHeight(image.height);
  out.setDepth(image.depth);
  out.setInternalFormat(image.internal_format);
  out.setComponentType(image.component_type);
  out.setSamples(image.samples);
  out.setRedBits(image.color_bits[0]);
  out.setGreenBits(image.color_bits[1]);
  out.setBlueBits(image.color_bits[2]);
  out.setAlphaBits(image.color_bits[3]);
  out.setDepthBits(image.depth_bits);
  out.setStencilBits(image.stencil_bits);
  out.setCompressed(image.compressed);
}

ImageFormat read_image(schema::Image::Reader in) {
  return {in.getWidth(),
          in.getHeight(),
          in.getDepth(),
          in.getInternalFormat(),
          in.getComponentType(),
          in.getSamples(),
          {in.getRedBits(), in.getGreenBits(), in.getBlueBits(), in.getAlphaBits()},
          in.getDepthBits(),
          in.getStencilBits(),
          in.getCompressed()};
}

void write_framebuffer(schema::Framebuffer::Builder out, const FramebufferStatus& framebuffer) {
  out.setName(framebuffer.framebuffer);
  out.setStatus(framebuffer.status);
  out.setDepthType(framebuffer.depth_type);
  out.setDepthBits(framebuffer.depth_bits);
  out.setSamples(framebuffer.samples);
  auto positions = out.initSamplePositions(2 * framebuffer.sample_positions.size());
  for (size_t i = 0; i < positions.size(); ++i) positions.set(i, framebuffer.sample_positions[i / 2][i % 2]);
}

std::shared_ptr<const FramebufferStatus> read_framebuffer(schema::Framebuffer::Reader in) {
  FramebufferStatus framebuffer{in.getName(), in.getStatus(), in.getDepthType(), in.getDepthBits(),
                                in.getSamples()};
  const auto positions = in.getSamplePositions();
  for (size_t i = 0; i + 1 < positions.size(); i += 2)
    framebuffer.sample_positions.push_back({positions[i], positions[i + 1]});
  return std::make_shared<const FramebufferStatus>(std::move(framebuffer));
}

void write_offset_units(capnp::List<schema::OffsetUnit>::Builder out, const OffsetUnits& units) {
  for (size_t i = 0; i < units.formats.size(); ++i) {
    out[i].setDepthBits(units.formats[i].depth_bits);
    out[i].setIsFloat(units.formats[i].is_float);
    out[i].setUnit(units.formats[i].unit);
  }
}

std::shared_ptr<const OffsetUnits> read_offset_units(capnp::List<schema::OffsetUnit>::Reader in) {
  OffsetUnits units;
  for (const auto unit : in)
    units.formats.push_back({unit.getDepthBits(), unit.getIsFloat(), unit.getUnit()});
  return std::make_shared<const OffsetUnits>(std::move(units));
}

}  // namespace glfathom::format
