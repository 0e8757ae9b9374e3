// The programmable stages of a draw, from GLSL, fixed function or a mixture, compiled together and
// sliced down to what the goal needs.
#pragma once

#include <array>
#include <cstdint>
#include <memory>
#include <span>
#include <string>
#include <vector>

#include "raster/shader/fixed_function.h"
#include "raster/shader/notebook.h"
#include "raster/shader/program.h"
#include "raster/shading.h"

namespace glfathom::raster {

// The program that supplies each stage. Null, or a program without that stage, means fixed function.
using StagePrograms = PerStage<std::shared_ptr<const Program>>;

enum class Goal : uint8_t {
  Depth,           // position, clipping, discard, alpha test, coverage and depth
  Color,           // and the colour outputs
  RasterPosition,  // the vertex stage alone, for Pipeline::shade_raster_position
  Stores,          // what the stages write to memory, and what transform feedback captures
  Compute,         // the compute stage alone, for Pipeline::dispatch
};

enum class AttributeKind : uint8_t {
  Position,
  Normal,
  Color,
  SecondaryColor,
  FogCoord,
  EdgeFlag,  // read as a float; any value but zero is true
  TexCoord,
  Material,
  Generic,
};

struct AttributeNeed {
  AttributeKind kind = AttributeKind::Position;
  uint16_t index = 0;   // TexCoord: the unit. Generic: the index in the vertex Program::attributes
  uint16_t column = 0;  // Generic: counts matrix columns and array elements; add it to the location
  bool operator==(const AttributeNeed&) const = default;
};

struct TextureNeed {
  Stage stage = Stage::Fragment;
  bool fixed_function = false;
  uint32_t index = 0;  // the fixed-function unit, or the word of the stage's storage that holds the unit
  TextureTarget target = TextureTarget::Texture2D;
  bool shadow = false;
  bool reads_texels = true;  // and not only its size or level of detail
  bool operator==(const TextureNeed&) const = default;
};

struct BlockNeed {
  Stage stage = Stage::Vertex;
  uint32_t index = 0;  // in that stage's Program::blocks
  bool is_written = false;
};

struct ImageNeed {
  Stage stage = Stage::Vertex;
  uint32_t index = 0;  // the word of the stage's storage that holds the unit
  TextureTarget target = TextureTarget::Texture2D;
  bool is_written = false;
};

// Each list is in the order of its namesake in ShaderInputs.
struct PipelineNeeds {
  std::vector<AttributeNeed> attributes;
  std::vector<TextureNeed> textures;
  std::vector<BlockNeed> blocks;
  std::vector<ImageNeed> images;
  bool depends_on_order = false;  // it uses what an atomic operation returns, or exchanges
};

// The uniform storage of the program in each stage; empty for fixed function.
using StageUniforms = PerStage<std::span<const uint32_t>>;

struct RasterVertex {
  Vec4 position{};                                      // in clip space
  std::array<float, kClipPlaneCount> clip_distances{};  // zero for planes that are not enabled
  RasterAttributes attributes{};
};

struct Dispatch {
  std::array<uint32_t, 3> groups{}, group_size{};
};

inline constexpr uint32_t kMaxGroupInvocations = 2048;

enum class DispatchEnd : uint8_t { Finished, OutOfSteps, DivergentBarrier };

class Pipeline : public Shading {
 public:
  virtual const PipelineNeeds& needs() const = 0;

  // Empty when results are exact. Otherwise it names what the sliced code depends on and is not
  // modelled, such as "a noise function"; the pipeline still runs, with zero for those values.
  virtual const std::string& unsupported() const = 0;

  // These two are empty unless the key inspects.
  virtual std::span<const NoteSite> note_sites(Stage stage) const = 0;
  virtual std::span<const NamedRows> named_rows(Stage stage) const = 0;

  // Replaces `constants` with what ShaderInputs::constants must hold.
  virtual void gather_constants(const StageUniforms& uniforms, const FixedFunctionValues& values,
                                std::vector<uint32_t>& constants) const = 0;

  // Runs vertex 0 of a pipeline that was built for Goal::RasterPosition.
  virtual RasterVertex shade_raster_position(const ShaderInputs& inputs) const = 0;

  // Runs the groups of a pipeline that was built for Goal::Compute, in order of x, then y, then z.
  virtual DispatchEnd dispatch(const ShaderInputs& inputs, const Dispatch& work) const = 0;
};

// Never null: code beyond the compiler's limits gives a pipeline that draws nothing and says why.
std::shared_ptr<const Pipeline> build_pipeline(const StagePrograms& programs, const PipelineKey& key,
                                               Goal goal = Goal::Depth);

// Resets the switches that cannot matter, so that more draws share a pipeline.
PipelineKey canonical_key(const StagePrograms& programs, const PipelineKey& key, Goal goal = Goal::Depth);

}  // namespace glfathom::raster
