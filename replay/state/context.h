// The state of one GL context.
#pragma once

#include <array>
#include <map>
#include <memory>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "raster/shader/pipeline.h"
#include "raster/state.h"
#include "replay/contradictions.h"
#include "replay/state/display_list.h"
#include "replay/state/features.h"
#include "replay/state/framebuffer.h"
#include "replay/state/stages.h"
#include "replay/state/stale_material.h"

namespace glfathom::replay {

struct MatrixStack {
  struct Entry {
    raster::Mat4 matrix;
    CallNumber set_by = kNeverSet;
  };
  std::vector<Entry> entries{1};
  const raster::Mat4& top() const { return entries.back().matrix; }
};

inline constexpr int kProgramMatrixCount = 8;

enum MatrixIndex : int {
  kModelview,
  kProjection,
  kFirstTextureMatrix,
  kFirstProgramMatrix = kFirstTextureMatrix + kFixedUnits,
  kOtherMatrix = kFirstProgramMatrix + kProgramMatrixCount,  // the colour matrix, which nothing reads
  kMatrixStackCount,
};

struct Query : Object {
  uint32_t target = 0;
  bool active = false;
  uint64_t samples_passed = 0;
  uint32_t stream = 0;
  std::vector<Job::Shared> counted;  // the draws whose primitives it counts
  Doubt doubt;
  Doubt order;  // as a job's Caveats have it
  CallRange calls{kNeverSet, kNeverSet};
  std::optional<ImageContents> tested;  // the depth that its last draw met
  bool is_read = false;
};

constexpr bool counts_samples(uint32_t query_target) {
  return query_target == GL_SAMPLES_PASSED || query_target == GL_ANY_SAMPLES_PASSED ||
         query_target == GL_ANY_SAMPLES_PASSED_CONSERVATIVE;
}

constexpr bool counts_primitives(uint32_t query_target) {
  return query_target == GL_PRIMITIVES_GENERATED ||
         query_target == GL_TRANSFORM_FEEDBACK_PRIMITIVES_WRITTEN ||
         query_target == GL_TRANSFORM_FEEDBACK_OVERFLOW ||
         query_target == GL_TRANSFORM_FEEDBACK_STREAM_OVERFLOW;
}

struct TransformFeedback : Object {
  using Layouts = std::array<raster::FeedbackLayout, raster::kFeedbackBuffers>;
  struct Progress {
    Job::Shared job;  // of the latest draw, if there was one
    Doubt doubt;
  };
  struct Ended {
    Progress progress;
    Layouts layouts;
  };

  bool active = false, paused = false;
  std::map<uint32_t, BufferRange> buffers;
  uint32_t mode = GL_POINTS;
  Layouts layouts{};
  Progress progress;
  std::optional<Ended> ended;  // what glDrawTransformFeedback draws

  bool is_capturing() const { return active && !paused; }
};

// For one target of ARB_vertex_program and ARB_fragment_program.
struct AssemblyState {
  Bound<Program> bound;
  Ref<Program> default_program;
  std::vector<raster::Vec4> environment;
};

struct EvaluatorMap {
  int u_order = 1, v_order = 1;
  std::array<float, 4> domain{0, 1, 0, 1};
  std::vector<std::array<float, 4>> points;  // v runs fastest
};

// Between glBegin and glEnd. Only the attributes that the draw's pipeline reads are gathered.
struct OpenPrimitive {
  uint32_t mode = 0;
  CallNumber begin_call;
  std::vector<int> slots;
  std::vector<std::array<uint32_t, 4>> values;  // for each vertex, one for each of `slots`
  uint32_t vertex_count = 0;
  std::vector<uint32_t> restarts;  // the vertices at which a new run begins
  // For each vertex up to the last glMaterial, both sides' values. Later vertices have the current ones.
  std::vector<std::array<raster::Vec4, 2 * raster::kMaterialParts>> materials;
  Stages stages;
  std::optional<Stages> storing, coloring;
};

using StipplePattern = std::array<uint32_t, 32>;

struct AttributeFrame {
  uint32_t mask = 0;
  std::vector<ContextParameters::Saved> parameters;
  CurrentAttributes current;
  std::shared_ptr<const StipplePattern> polygon_stipple;
  std::vector<TextureUnit> units;
  std::vector<std::pair<Ref<Texture>, TextureParameters>> texture_parameters;
  ColorSelection window_buffers;
  raster::RasterAttributes raster_attributes{};
};

struct ClientAttributeFrame {
  uint32_t mask = 0;
  std::vector<ContextParameters::Saved> parameters;
  Ref<VertexArray> array_object;
  VertexArray arrays;
  Bound<Buffer> array_buffer, pack_buffer, unpack_buffer;
  int client_unit = 0;
};

// GL keeps the first error until glGetError reads it.
struct ErrorFlag {
  uint32_t error = GL_NO_ERROR;
  CallNumber raised_by = kNeverSet;
  // The first call since the last glGetError whose errors are not modelled, if it came before `error`.
  CallNumber unchecked_call = kNeverSet;
  const char* unchecked_function = "";
  CallNumber since;                      // the call after the last glGetError
  CallNumber accepted_call = kNeverSet;  // the latest that the driver is known to have accepted
  // The first calls since then that can bear on depth, and that the model refused, or applied though unsure.
  CallNumber refused_change = kNeverSet, unsure_change = kNeverSet;
};

// What draws need, worked out from the rest and kept until that changes.
struct DerivedState {
  raster::RasterState raster;
  raster::FixedFunctionValues values;
  raster::PipelineKey key;
  struct PipelineChoice {
    raster::StagePrograms programs;
    raster::PipelineKey key;
    std::shared_ptr<const raster::Pipeline> pipeline;
  };
  std::array<PipelineChoice, 2> last_choices;       // for Goal::Depth and Goal::Color
  std::shared_ptr<const raster::ColorState> color;  // null until it is asked for
};

inline constexpr int kMaxTextureUnits = 1024;

struct Context {
  explicit Context(std::shared_ptr<const format::ContextInfo> info);

  std::shared_ptr<const Features> features;
  std::shared_ptr<const format::OffsetUnits> offset_units;  // null unless they were measured
  uint32_t draw_window = 0, read_window = 0;
  bool had_window = false;
  ColorSelection window_buffers{{GL_BACK}, GL_BACK};

  ContextParameters parameters;
  CurrentAttributes current;
  std::array<MatrixStack, kMatrixStackCount> matrices;
  std::shared_ptr<const StipplePattern> polygon_stipple;
  std::map<uint32_t, std::vector<float>> pixel_maps;
  std::map<uint32_t, EvaluatorMap> evaluator_maps;
  raster::RasterAttributes raster_attributes{1, 1, 1, 1};
  Doubt raster_position_doubt;
  StaleMaterial stale_material;
  std::vector<AttributeFrame> attribute_stack;
  std::vector<ClientAttributeFrame> client_attribute_stack;
  int name_stack_depth = 0;
  bool has_select_buffer = false, has_feedback_buffer = false;
  std::vector<std::string> debug_groups;

  std::optional<OpenPrimitive> primitive;
  std::optional<OpenList> open_list;

  std::map<uint32_t, Bound<Buffer>> buffers;  // by target; the element buffer is the vertex array's
  std::map<std::pair<uint32_t, uint32_t>, BufferRange> indexed_buffers;  // by target and index
  Ref<VertexArray> default_vertex_array;
  Bound<VertexArray> vertex_array;
  int client_unit = 0;
  bool arrays_locked = false;
  bool uses_texture_barriers = false;

  std::array<Ref<Texture>, kTextureTargetCount> default_textures;
  std::vector<TextureUnit> units{kFixedUnits};
  std::map<uint32_t, ImageUnit> image_units;  // those that have a texture

  Bound<Framebuffer> draw_framebuffer, read_framebuffer;
  Bound<Renderbuffer> renderbuffer;
  Bound<Program> program;
  Bound<ProgramPipeline> program_pipeline;
  raster::PerStage<AssemblyState> assembly;
  raster::PerStage<std::vector<uint32_t>> subroutines;  // the driver's indices, by location
  Ref<TransformFeedback> default_transform_feedback, transform_feedback;

  std::map<std::pair<uint32_t, uint32_t>, Ref<Query>> active_queries;  // by target and index
  struct Condition {
    bool draws = true;
    Doubt doubt;
  };
  std::optional<Condition> condition;

  Namespace<VertexArray> vertex_array_names;
  Namespace<Framebuffer> framebuffer_names;
  Namespace<Query> query_names;
  Namespace<ProgramPipeline> program_pipeline_names;
  Namespace<TransformFeedback> transform_feedback_names;

  ErrorFlag error_flag;
  std::set<std::string> overruled_refusals;  // the model's, of calls that the driver accepted
  Doubt doubt;  // a call that is not modelled may have changed how every later draw behaves
  DerivedState derived;

  int active_unit() const { return parameters.as_int(GL_ACTIVE_TEXTURE) - GL_TEXTURE0; }
  const TextureUnit& unit(uint32_t index) const;
  TextureUnit& edit_unit(uint32_t index);
  Ref<Texture> bound_texture(uint32_t unit_index, int target_index) const;
  Ref<Buffer> bound_buffer(uint32_t target) const;
  PixelStore pixel_store(bool pack) const;
};

}  // namespace glfathom::replay
