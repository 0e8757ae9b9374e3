// A draw's vertices as they are fetched and as each stage leaves them, and what becomes of its primitives.
#pragma once

#include "replay/queries/loaded_frame.h"

namespace glfathom::replay {

struct VertexColumn {
  enum class Source : uint8_t { Output, Array, DisabledArray, Immediate };

  std::string name;
  raster::ScalarType type = raster::ScalarType::Float;
  Source source = Source::Output;
  size_t first_word = 0, words = 0;
  bool is_of_patch = false;
};

// The vertices that leave one stage, in order.
struct VertexTable {
  struct Row {
    uint32_t index = 0;  // gl_VertexID, or after the vertex stage, its number among that stage's
    uint32_t instance = 0, run = 0;
    uint64_t read_past_end = 0;  // a bit for each of the first 64 columns
  };

  raster::Stage stage = raster::Stage::Vertex;
  std::vector<VertexColumn> columns;  // the inputs first
  std::vector<Row> rows;
  size_t words_in_row = 0;
  std::vector<uint32_t> words;

  std::vector<double> value(size_t row, const VertexColumn& column) const;
  const VertexColumn* find(std::string_view name) const;
  std::optional<std::array<double, 4>> clip(size_t row) const;  // empty when the stage gives no position
  // "NaN in gl_Position", "w <= 0", "normal: the array is disabled", "position: read past the end of its
  // buffer"
  std::vector<std::string> marks(size_t row) const;
};

struct DrawnPrimitive {
  uint32_t number = 0;  // as a pixel's history counts them. Later stages may make many of one
  raster::PrimitiveFate fate = raster::PrimitiveFate::Rasterized;
  std::vector<uint32_t> corners;  // rows of the last table; a quad or a polygon has three for each triangle
  int corners_each = 3;
};

struct DrawVertices {
  static constexpr size_t kMostRows = size_t{1} << 20;

  DrawStep step;
  std::vector<VertexTable> tables;
  std::vector<DrawnPrimitive> primitives;
  raster::ViewportState viewport;
  raster::ClipState clip_state;
  bool is_cut = false;  // a table has kMostRows and lacks the rest
  Doubt doubt;

  std::array<double, 3> window(const std::array<double, 4>& clip) const;
  std::string fate_name(raster::PrimitiveFate fate) const;
};

DrawVertices list_vertices(LoadedFrame& frame, const Operation& draw);

// Positions are the first three numbers of a column of the last table, or with no name, normalized device
// coordinates. Throws PositionError.
std::string encode_obj(const DrawVertices& vertices, const std::string& column);

// Each gl_VertexID of a run, in order.
std::vector<uint32_t> vertex_ids(const raster::Draw& draw, const raster::VertexRun& run);

}  // namespace glfathom::replay
