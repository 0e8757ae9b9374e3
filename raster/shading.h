// What the rasterizer asks of the programmable stages. All data is in rows: one row for each scalar,
// one column for each vertex or fragment. Integer values travel as their bits.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "raster/color/state.h"
#include "raster/shader_inputs.h"

namespace glfathom::raster {

// Row strides are multiples of this, so a stage may touch a row's padding.
inline constexpr size_t kRowPadding = 16;
inline constexpr int kNoRow = -1;

template <typename T>
struct Rows {
  T* data = nullptr;
  size_t stride = 0;
  T* operator[](size_t row) const { return data + row * stride; }
};

enum class Interpolation : uint8_t { Smooth, NoPerspective, Flat };

// What fragments get from the raster position, in place of vertices: where each attribute starts.
enum RasterAttribute : uint8_t {
  kRasterColor = 0,
  kRasterSecondaryColor = 4,
  kRasterFog = 8,
  kRasterTexCoords = 12,
  kRasterAttributeCount = kRasterTexCoords + 8 * 4,
};
using RasterAttributes = std::array<float, kRasterAttributeCount>;

// One scalar that the fragment stage reads from the vertices.
struct Varying {
  int row = kNoRow;
  int back_row = kNoRow;  // two-sided lighting: taken on back faces when present
  Interpolation interpolation = Interpolation::Smooth;
  int raster_attribute = kNoRow;
};

// Rows 0 to 3 are the clip-space position.
struct VertexLayout {
  int rows = 4;
  int point_size = kNoRow;
  int edge_flag = kNoRow;  // 0.0 or 1.0
  int layer = kNoRow;
  int viewport = kNoRow;
  int primitive_id = kNoRow;  // written by a geometry shader
  std::array<int, 8> clip_distance{kNoRow, kNoRow, kNoRow, kNoRow, kNoRow, kNoRow, kNoRow, kNoRow};
  std::vector<int> cull_distances;
};

enum class GeometryOutput : uint8_t { Points, LineStrip, TriangleStrip };

// One word that transform feedback takes from each vertex.
struct Capture {
  int row = kNoRow;
  uint8_t buffer = 0;
  uint32_t offset = 0;  // in bytes
};

struct ShadingInfo {
  int vertex_rows = 4;  // written by shade_vertices; equals layout.rows when no other stage follows
  VertexLayout layout;  // of the vertices that reach clipping

  bool may_loop = false;  // only then can the step budget stop a shader

  // Shaders store to memory, so each must run once, in a fixed order and on one thread.
  bool has_stores = false;
  std::vector<Capture> captures;

  bool has_tessellation = false;
  bool has_geometry_stage = false;
  GeometryOutput geometry_output = GeometryOutput::Points;

  // False when no fragment work bears on depth, which is the usual case.
  bool has_fragment_stage = false;
  uint32_t fragment_cost = 0;  // roughly, in depth tests
  bool writes_depth = false;
  bool writes_sample_mask = false;
  bool writes_stencil_reference = false;
  bool early_fragment_tests = false;
  bool runs_per_sample = false;
  bool reads_point_coord = false;
  bool reads_coverage = false;
  bool reads_coord = true, reads_smoothing = false;
  bool reads_facing = true;  // or the primitive's number
  bool may_discard = true;   // or fail the alpha test
  // Rows 0 to 3 are output 0 whenever there are any, since alpha-to-coverage looks there.
  int color_rows = 0;
  std::array<int, kDrawBuffers> color_row{0, kNoRow, kNoRow, kNoRow, kNoRow, kNoRow, kNoRow, kNoRow};
  int second_color_row = kNoRow;
  uint8_t fetched_buffers = 0;  // a bit for each draw buffer whose colour the shader reads
  std::vector<Varying> varyings;
};

struct VertexBatch {
  size_t count = 0;
  const uint32_t* ids = nullptr;  // gl_VertexID of each; null means first_id, first_id + 1, ...
  uint32_t first_id = 0;
  uint32_t instance = 0, base_instance = 0, draw_id = 0;
  int32_t base_vertex = 0;
  Rows<float> out;
};

struct PrimitiveBatch {
  Rows<const float> vertices;         // from shade_vertices
  std::span<const uint32_t> corners;  // columns of `vertices`, in the order of gl_in[]
  int corners_per_primitive = 0;
  uint32_t first_primitive = 0;             // gl_PrimitiveIDIn
  const uint32_t* primitive_ids = nullptr;  // in place of those that count up from the first

  size_t count() const { return corners_per_primitive > 0 ? corners.size() / corners_per_primitive : 0; }
  uint32_t id(size_t index) const {
    return primitive_ids != nullptr ? primitive_ids[index] : first_primitive + index;
  }
};

// The strips that a geometry shader made, in order of primitive, invocation and emission.
struct EmittedStrips {
  struct Strip {
    uint32_t first = 0, count = 0;
    uint32_t primitive = 0;
    uint8_t stream = 0;
  };
  std::vector<Strip> strips;
  std::vector<float> storage;  // layout.rows rows
  size_t stride = 0;
};

// The points, lines or triangles that some patches became, in order.
struct TessellatedPatches {
  int corners_each = 3;
  std::vector<uint32_t> corners;        // columns of `storage`
  std::vector<uint32_t> primitive_ids;  // of the patch that each came from
  std::vector<float> storage;
  size_t stride = 0, vertex_count = 0;

  // What the control stage made, column after column: each patch's vertices, and then its own outputs.
  std::vector<uint32_t> control_words;
  size_t control_columns = 0;  // for each patch
};

enum class FragmentFate : uint8_t { Kept, Discarded, AlphaFailed };

// Whole 2x2 quads, each in the order (x, y), (x + 1, y), (x, y + 1), (x + 1, y + 1). Uncovered
// pixels of a quad are extrapolated. Quads of different primitives may share a batch.
struct FragmentBatch {
  size_t count = 0;
  Rows<const float> coord;           // gl_FragCoord with a lower left origin and half-integer centres
  Rows<const float> varyings;        // row i is ShadingInfo::varyings[i], interpolated
  Rows<const float> point_coord;     // when reads_point_coord; zero for other primitives
  const float* smoothing = nullptr;  // when reads_smoothing: a smooth point's or line's coverage, or else 1
  Rows<const float> destination;     // four rows for each draw buffer, of which the fetched ones are filled
  const uint8_t* front_facing = nullptr;
  const uint32_t* primitive_id = nullptr;
  const uint32_t* coverage = nullptr;  // when reads_coverage: a bit for each sample, and none for a helper
  std::span<const std::array<float, 2>> sample_offsets;  // from the centre; empty unless multisampled
  uint32_t sample = 0, sample_count = 1;
  int target_height = 0;
  bool upper_rows_lead = false;  // a coarse derivative along x comes from a quad's upper row, as in a window
  bool continues_draw = false;   // the last fragments that this thread shaded had the same inputs
  size_t watched = SIZE_MAX;     // the column that reports to the inputs' notebook

  FragmentFate* fate = nullptr;
  float* depth = nullptr;                 // when writes_depth; not yet clamped
  uint32_t* sample_mask = nullptr;        // when writes_sample_mask
  uint32_t* stencil_reference = nullptr;  // when writes_stencil_reference
  uint8_t* undefined = nullptr;           // when given, set for each fragment that reads an undefined texel
  Rows<float> color;                      // color_rows rows
};

// Immutable, and called from many threads at once. Each call returns false when the step budget
// stopped a shader; its outputs are then arbitrary.
class Shading {
 public:
  virtual ~Shading() = default;
  virtual const ShadingInfo& info() const = 0;
  virtual bool shade_vertices(const ShaderInputs& inputs, const VertexBatch& batch) const = 0;
  virtual bool shade_patches(const ShaderInputs& inputs, const PrimitiveBatch& batch,
                             TessellatedPatches& out) const = 0;
  virtual bool shade_primitives(const ShaderInputs& inputs, const PrimitiveBatch& batch,
                                EmittedStrips& out) const = 0;
  virtual bool shade_fragments(const ShaderInputs& inputs, const FragmentBatch& batch) const = 0;
};

}  // namespace glfathom::raster
