// What the driver chose where GL leaves it a choice. Traces of version 1, and imports, hold only the
// locations in a ProgramInterface, or nothing.
#pragma once

#include <array>
#include <cstdint>
#include <string>
#include <vector>

namespace glfathom::format {

struct ProgramVariable {
  std::string name;      // as the driver reports it; each element of a uniform array has its own entry
  int32_t location = 0;  // the index, for a block
};

// Where an active member of a uniform or storage block lies in its buffer.
struct BlockMember {
  bool storage = false;
  std::string block, name;  // as the driver reports them
  int32_t offset = 0, array_stride = 0, matrix_stride = 0, top_level_array_stride = 0;
  bool row_major = false;
};

struct Subroutine {
  uint32_t shader_type = 0;  // such as GL_VERTEX_SHADER
  std::string name;          // each element of an array of subroutine uniforms has its own entry
  int32_t index = 0;         // the location, for a subroutine uniform
};

// The driver's view of a program after the call linked it.
struct ProgramInterface {
  uint32_t program = 0;
  bool linked = false;
  std::vector<ProgramVariable> attributes, uniforms, uniform_blocks, storage_blocks, outputs;
  std::vector<BlockMember> block_members;
  std::vector<Subroutine> subroutines, subroutine_uniforms;
  std::string log;
};

// After the call compiled a shader.
struct ShaderStatus {
  uint32_t shader = 0;
  bool compiled = false;
  std::string log;
};

// The error that this very call raised in the driver. Zero says that the driver accepted the call.
struct DriverError {
  uint32_t error = 0;
};

// The texture level or the renderbuffer that the call gave storage, as the driver made it.
struct ImageFormat {
  uint32_t width = 0, height = 0, depth = 0;
  uint32_t internal_format = 0;
  uint32_t component_type = 0;  // such as GL_FLOAT, or 0 where the driver does not tell
  uint8_t samples = 0;
  std::array<uint8_t, 4> color_bits{};  // red (or luminance, or intensity), green, blue, alpha
  uint8_t depth_bits = 0, stencil_bits = 0;
  bool compressed = false;
};

// A framebuffer just before the call uses it, for the first time since it may have changed.
struct FramebufferStatus {
  uint32_t framebuffer = 0;  // of the call's context, or 0 for its draw window
  uint32_t status = 0;
  // The rest is known only of a complete draw framebuffer.
  uint32_t depth_type = 0;  // GL_FLOAT, GL_UNSIGNED_NORMALIZED, or 0
  uint8_t depth_bits = 0, samples = 0;
  std::vector<std::array<float, 2>> sample_positions;
};

// How far one unit of glPolygonOffset moves a depth between 0.5 and 1, on the driver of the call's context.
struct OffsetUnit {
  uint8_t depth_bits = 0;
  bool is_float = false;
  double unit = 0;
};

struct OffsetUnits {
  std::vector<OffsetUnit> formats;
};

}  // namespace glfathom::format
