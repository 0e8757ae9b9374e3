// Everything that happened to one pixel in a frame.
#pragma once

#include <optional>
#include <vector>

#include "replay/analysis/scene.h"

namespace glfathom::replay {

// What put a value in the depth buffer.
struct DepthWriter {
  enum class Kind : uint8_t { Nothing, Clear, Draw, Copy };
  Kind kind = Kind::Nothing;
  Moment moment;
  FrameNumber frame;
  uint64_t draw = 0;
};

struct HistoryEntry {
  DepthWriter source;     // the clear, copy or draw that this entry is
  DepthWriter stored_by;  // of `stored`; for a fragment that failed the depth test, what beat it
  double incoming = 0, stored = 0, after = 0;
  uint8_t stencil = 0, stencil_after = 0;
  bool wrote_depth = false;
  int sample = 0;

  // For a fragment.
  raster::Outcome outcome = raster::Outcome::Passed;
  uint32_t primitive = 0;
  bool front_facing = true;
  raster::DepthState state;
  uint8_t passes_under = 0;  // bit F: `incoming` passes against `stored` under CompareFunc F
  Doubt doubt;

  bool is_fragment() const { return source.kind == DepthWriter::Kind::Draw; }
};

struct PixelHistory {
  RenderTarget target;
  std::optional<raster::DepthFormat> format;
  FrameNumber frame;
  std::vector<HistoryEntry> entries;
  std::optional<double> final_depth;  // of sample 0
  Doubt doubt;
};

// From the start of the scene's frame up to its moment. Throws PositionError for a pixel outside the target.
PixelHistory pixel_history(Scene& scene, const RenderTarget& target, int x, int y, int layer = 0);

std::string describe(const DepthWriter& writer, FrameNumber current);  // "draw 14 (call 230) of frame 2"
// "0.7312 < 0.5120 is false: failed, against draw 14 (call 230)"
std::string explain(const HistoryEntry& entry, const PixelHistory& history);

}  // namespace glfathom::replay
