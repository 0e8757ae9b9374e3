// One stage in the intermediate form, with its inputs and outputs named as GLSL names them.
// Fixed function and GLSL both produce this.
#pragma once

#include <array>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "raster/geometry/tessellator.h"
#include "raster/shader/ir/number.h"
#include "raster/shader/pipeline.h"
#include "raster/texture/lookup.h"

namespace glfathom::raster::shader {

// Outputs that the engine derives. GLSL cannot spell these names.
inline constexpr std::string_view kPlaneDistance = "plane distance";
inline constexpr std::string_view kClampedPrefix = "clamped ";
inline constexpr std::string_view kStartsStrip = "starts strip";
inline constexpr std::string_view kStream = "vertex stream";

// A Lookup's sampler is a word of uniform storage, or this plus a fixed-function unit.
inline constexpr uint32_t kFixedSampler = 1U << 31;

// One word that passes between stages. Ends match by location if both have one, or else by name.
struct Port {
  std::string name;
  uint32_t word = 0;
  int location_word = -1;  // location * 4 + component
  bool operator==(const Port&) const = default;
};

enum class InputKind : uint8_t {
  Attribute,
  WideAttribute,  // 64-bit components, unconverted
  Varying,
  VertexId,
  InstanceId,
  BaseVertex,
  BaseInstance,
  DrawId,
  PrimitiveId,
  InvocationId,
  FirstCorner,  // of the lane's primitive, for Op::LoadVertex
  FirstOutput,  // the column of the lane's first emitted vertex, or of its patch's first
  CornerCount,
  PatchVertices,
  TessCoord,
  TessLevel,
  GroupId,
  GroupCount,
  GroupSize,
  LocalId,
  SharedOffset,  // where the memory of the lane's group starts, in bytes
  Coverage,
  SampleOffset,    // from the pixel's centre; the word is the sample * 2 + the axis
  CentroidOffset,  // likewise; the word is the axis
  FragCoord,
  FrontFacing,
  PointCoord,
  Smoothing,
  Destination,  // the word is the draw buffer * 4 + the channel
  SampleId,
  SampleCount,
  TargetHeight,
  Constant,  // stands in for an input that the pipeline does not supply
};

struct Input {
  InputKind kind = InputKind::Varying;
  Port port;  // only a varying has a name
  AttributeNeed attribute;

  std::optional<Interpolation> interpolation;  // if declared
  bool operator==(const Input&) const = default;
};

struct Output {
  Port port;
  Value value = kZero;  // a geometry or control stage has `stores` instead
};

struct NamedValue {
  Port port;
  Number number;
};

struct CapturedPort {
  Port port;
  uint8_t buffer = 0;
  uint32_t offset = 0;  // in bytes
};

struct StageCode {
  Graph graph;
  std::vector<Input> inputs;
  std::vector<Output> outputs;
  std::vector<Value> endless_loops;  // results of loops with no way out, which slicing must keep
  std::string failure;               // why there is no code

  std::vector<Value> effects;          // writes to memory, atomic operations and barriers
  std::vector<CapturedPort> captured;  // by transform feedback

  // Tessellation and compute stages.
  TessellationModes tessellation;
  uint32_t output_vertices = 0, shared_bytes = 0;

  // Geometry stage, and `stores` for the control stage too.
  std::vector<Value> stores;
  Value emitted_count = kZero;
  uint32_t max_vertices = 0, invocations = 1;
  GeometryOutput topology = GeometryOutput::Points;

  // Fragment stage.
  Value discarded = kFalse;
  bool affects_depth = false;  // by discard, depth or sample mask
  bool early_fragment_tests = false, runs_per_sample = false;

  bool takes_notes = false;
  std::vector<NoteSite> note_sites;
  std::vector<Value> notes;
  std::map<std::string, NamedRows> declared_outputs;  // by their ports' names, and without rows

  uint32_t input_index(const Input& wanted);  // adds the input if it is new
  Number input(const Input& wanted, ScalarType type = ScalarType::Float);
  Number system_value(InputKind kind, ScalarType type, uint32_t word = 0);
  Numbers attribute(AttributeKind kind, uint16_t index = 0);
  Numbers varying(const std::string& name, uint32_t first_word = 0);  // a vec4

  std::optional<uint32_t> find_output(const Port& port) const;
  uint32_t output_index(const Port& port);  // adds the output if it is new
  void set_outputs(const std::vector<NamedValue>& values);
};

void append_named(std::vector<NamedValue>& values, std::string_view name, const Numbers& numbers,
                  uint32_t first_word = 0);

// Adds what follows from a vertex's outputs: distances from the user's clip planes, and clamped colours.
void derive_vertex_outputs(Graph& graph, std::vector<NamedValue>& values);

// The arguments of a texture lookup, by LookupArgument. Those left alone are zero.
using LookupValues = std::array<Value, kLookupArgumentCount>;
void set_implicit_gradients(Graph& graph, TextureTarget target, LookupValues& arguments);
Value add_lookup(Graph& graph, Lookup lookup, const LookupValues& arguments, Value sampler);

}  // namespace glfathom::raster::shader

namespace glfathom::raster {

struct ProgramCode : PerStage<shader::StageCode> {};

}  // namespace glfathom::raster
