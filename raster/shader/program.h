// A linked GLSL program and what it declares. Immutable once linked.
#pragma once

#include <array>
#include <cstdint>
#include <map>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "raster/texture/texture.h"

namespace glfathom::raster {

enum class Stage : uint8_t { Vertex, TessControl, TessEvaluation, Geometry, Fragment, Compute };
inline constexpr int kStageCount = 6;
inline constexpr Stage kStages[] = {Stage::Vertex,   Stage::TessControl, Stage::TessEvaluation,
                                    Stage::Geometry, Stage::Fragment,    Stage::Compute};

template <typename T>
struct PerStage {
  std::array<T, kStageCount> values{};

  static PerStage all(const T& value) { return {{value, value, value, value, value, value}}; }
  T& operator[](Stage stage) { return values[static_cast<size_t>(stage)]; }
  const T& operator[](Stage stage) const { return values[static_cast<size_t>(stage)]; }
  bool operator==(const PerStage&) const = default;
};

enum class ScalarType : uint8_t { Float, Int, Uint, Bool, Double, Int64, Uint64, Sampler, Image, Atomic };

struct ValueType {
  ScalarType scalar = ScalarType::Float;
  uint8_t rows = 1, columns = 1;                    // a vec3 has three rows and one column
  TextureTarget target = TextureTarget::Texture2D;  // of a sampler or image
  bool shadow = false;
  ScalarType sampled = ScalarType::Float;

  bool operator==(const ValueType&) const = default;
  bool is_64_bit() const { return scalar >= ScalarType::Double && scalar <= ScalarType::Uint64; }
  uint32_t words() const { return rows * columns * (is_64_bit() ? 2U : 1U); }
};

// A vertex input or a fragment output, other than the built-in ones.
struct InterfaceVariable {
  std::string name;
  ValueType type;
  uint32_t array_size = 0;  // 0 when not an array
  int location = -1;        // from a layout qualifier
  bool referenced = false;  // the code mentions it
};

// Storage is packed with no padding: element after element, column after column. A bool is true when
// not zero, a 64-bit value has its low word first, and a sampler or image holds its unit.
struct Uniform {
  std::string name;  // as GL spells it, without a final "[0]": "a[1].b"
  ValueType type;
  uint32_t array_size = 0;          // 0 when not an array
  uint32_t offset = 0;              // in words
  int location = -1, binding = -1;  // from layout qualifiers
};

struct BlockMember {
  std::string name;
  ValueType type;
  uint32_t array_size = 0;
  uint32_t offset = 0, array_stride = 0, matrix_stride = 0;  // in bytes
  bool row_major = false;

  uint32_t offset_of(uint32_t element, uint32_t column, uint32_t row) const {
    const uint32_t scalar = type.is_64_bit() ? 8 : 4;
    const bool is_by_rows = row_major && type.columns > 1;
    return offset + element * array_stride + (is_by_rows ? row : column) * matrix_stride +
           (is_by_rows ? column : row) * scalar;
  }
};

// Each element of an array of blocks is one Block: "B[0]", "B[1]".
struct Block {
  std::string name;
  bool is_storage = false;
  bool is_counters = false;  // storage that holds the atomic counters of one binding
  bool is_written = false;   // a stage stores to it
  uint32_t binding = 0;      // the initial one
  uint32_t size = 0;         // in bytes; it may be a little more where the driver has spread the members out
  std::vector<BlockMember> members;
  // When it ends in an array of structs that is sized at run time. `members` then has only element 0.
  uint32_t tail_offset = 0, tail_stride = 0;
};

enum class GeometryInput : uint8_t { Points, Lines, LinesAdjacency, Triangles, TrianglesAdjacency };

struct Subroutine {
  Stage stage = Stage::Vertex;
  std::string name;
  int index = -1;  // from a layout qualifier
};

// Each element is a word of uniform storage, which holds a position in Program::subroutines.
struct SubroutineUniform {
  Stage stage = Stage::Vertex;
  std::string name;
  uint32_t array_size = 0, offset = 0;
  int location = -1;
};

inline constexpr int kFeedbackBuffers = 4, kVertexStreams = 4, kMaxPatchVertices = 32;

struct FeedbackLayout {
  uint32_t stride = 0;  // in bytes; 0 when nothing is captured to the buffer
  uint8_t stream = 0;
};

struct ProgramCode;

// Lists hold all that is declared, active or not.
struct Program {
  uint8_t stages = 0;  // a bit for each Stage
  bool has_stage(Stage stage) const { return (stages >> static_cast<int>(stage) & 1) != 0; }

  std::vector<InterfaceVariable> attributes, outputs;
  std::vector<Uniform> uniforms;
  std::vector<uint32_t> initial_storage;  // with initializers and sampler bindings
  std::vector<Block> blocks;
  std::string name_at(uint32_t word) const;  // of the sampler or image whose unit is that word of storage
  GeometryInput geometry_input = GeometryInput::Points;
  std::vector<Subroutine> subroutines;
  std::vector<SubroutineUniform> subroutine_uniforms;
  std::array<FeedbackLayout, kFeedbackBuffers> feedback;
  PerStage<int> corners_made;  // of the primitives that the evaluation stage and the geometry stage make
  std::array<uint32_t, 3> group_size{};  // of a compute stage; zeros when each dispatch gives it

  bool has_shared_memory = false;

  // Of the fragment stage. An input counts when some result depends on it.
  bool reads_flat_input = false;
  bool reads_shade_model_color = false;  // gl_Color or gl_SecondaryColor, with no qualifier

  uint8_t storing_stages = 0;  // those that may store to blocks, images or counters
  bool stores_in(Stage stage) const { return (storing_stages >> static_cast<int>(stage) & 1) != 0; }

  // What the code was built on for want of a fact, completing "inexact: ...". Usually empty.
  std::string assumption;
  std::vector<std::string> noted_texts;  // the GLSL of each object of LinkOptions::noted_stage

  std::shared_ptr<const ProgramCode> code;
};

enum class Language : uint8_t { Glsl, Spirv, Assembly };

// The uniform arrays through which an assembly program reads its parameters.
inline constexpr std::string_view kEnvironmentParameters = "program_env", kLocalParameters = "program_local",
                                  kProgramMatrices = "program_matrix";

struct ShaderSource {
  Stage stage = Stage::Vertex;
  std::string text;  // or a SPIR-V module's bytes
  Language language = Language::Glsl;
  std::string entry_point;                      // of SPIR-V
  std::map<uint32_t, uint32_t> specialization;  // likewise: the bits of constants, by their ids

  // For reports.
  uint32_t name = 0;                  // of the shader object
  std::vector<uint32_t> string_ends;  // where each string of glShaderSource ends in the text
};

// What the driver has said about one member of a block. Several may each hold a part of it.
struct KnownBlockMember {
  bool storage = false;
  std::string block;  // without a subscript; empty when it is not known
  std::string name;   // as GL reports it: "Block.member[0]", "s[1].x"
  std::optional<uint32_t> offset, array_stride, matrix_stride, top_level_array_stride;  // in bytes
  std::optional<bool> row_major;
  bool operator==(const KnownBlockMember&) const = default;
};

struct LinkOptions {
  bool es = false;
  bool compatibility = true;
  // The driver's extensions, which decide what `#ifdef GL_...` sees. When empty, each is assumed.
  std::vector<std::string> extensions;
  // A result that needs more than these tell of a `shared` or `packed` block is reported as unsupported.
  std::vector<KnownBlockMember> known_members;
  std::map<std::string, int> limits;  // the driver's, as "GL_MAX_LIGHTS"; llvmpipe's stand in for the rest
  std::vector<std::string> feedback_varyings;  // as glTransformFeedbackVaryings gave them
  bool separate_feedback = false;
  std::optional<Stage> noted_stage;  // its code reports each step to a Notebook
  bool is_strict = false;            // a fault fails the link, even in code that no draw needs
};

struct LinkResult {
  std::shared_ptr<const Program> program;  // null on failure
  std::string failure;
};

// A stage may have several sources. Any set of stages links, so this serves separable programs too.
LinkResult link_program(std::span<const ShaderSource> sources, const LinkOptions& options);

}  // namespace glfathom::raster
