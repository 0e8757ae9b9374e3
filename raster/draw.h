// The two kinds of work that the renderer takes, draws and clears, as self-contained values.
#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <vector>

#include "raster/color/state.h"
#include "raster/shader_inputs.h"
#include "raster/shading.h"
#include "raster/state.h"

namespace glfathom::raster {

// In the order of GL_POINTS to GL_PATCHES.
enum class Topology : uint8_t {
  Points,
  Lines,
  LineLoop,
  LineStrip,
  Triangles,
  TriangleStrip,
  TriangleFan,
  Quads,
  QuadStrip,
  Polygon,
  LinesAdjacency,
  LineStripAdjacency,
  TrianglesAdjacency,
  TriangleStripAdjacency,
  Patches,
};

// One run of vertices. A multi-draw has several, and a run's position in the list is gl_DrawID.
struct VertexRun {
  uint32_t first = 0;  // the first vertex, when not indexed
  uint32_t count = 0;
  SharedBytes indices;  // starts at the run's first index; indices past its end are not drawn
  int32_t base_vertex = 0;
  uint32_t instances = 1, base_instance = 0;
};

// Fragments that come from glDrawPixels, glCopyPixels or glBitmap. Bottom row first.
struct PixelRectangle {
  float x = 0, y = 0;  // the lower left corner
  int width = 0, height = 0;
  float zoom_x = 1, zoom_y = 1;
  float depth = 0;                // of every fragment, when `depths` is empty
  std::vector<uint8_t> coverage;  // 0 makes no fragment; empty means all do
  std::vector<float> depths;
  // When present these are written through the front write mask, and `depths` through the depth
  // mask, with no test but the scissor.
  std::vector<uint8_t> stencils;
  // For a draw that has shading: what the raster position gave, and each pixel's own colour, if it has one.
  RasterAttributes attributes{};
  std::shared_ptr<const TextureImage> colors;
};

struct IndexedViewport {
  ViewportState viewport;
  std::optional<Rect> scissor;
};

struct Draw {
  RasterState state;
  Topology topology = Topology::Triangles;
  uint8_t patch_vertices = 3;
  uint8_t index_size = 0;  // 1, 2 or 4 bytes; 0 when not indexed
  std::optional<uint32_t> restart_index;
  std::vector<VertexRun> runs;
  std::shared_ptr<const Shading> shading;
  ShaderInputs inputs;
  std::vector<IndexedViewport> viewports;  // in place of the state's, when the shaders choose among them
  std::shared_ptr<const PixelRectangle> pixels;  // in place of runs, and of the stages before the fragment's
  std::shared_ptr<const ColorState> color;       // null when the draw writes no colour
  // llvmpipe cuts some GL_QUADS along their other diagonal, which shows where a quad is not flat. Set
  // this when the fragment shader has no flat input (with fixed function, unless the shade model is
  // GL_FLAT) and the vertices do not come from a display list.
  bool is_smooth_and_direct = false;
};

struct Clear {
  std::optional<double> depth;
  std::optional<uint8_t> stencil;
  uint8_t stencil_write_mask = 0xff;
  std::optional<Rect> scissor;
  std::shared_ptr<const ColorClear> color;
};

}  // namespace glfathom::raster
