// Everything that happened to one pixel in a frame.
#pragma once

#include <optional>
#include <vector>

#include "replay/analysis/scene.h"
#include "replay/queries/images.h"

namespace glfathom::replay {

class LoadedFrame;

using Rgba = std::array<double, 4>;

// What put a value in the depth buffer.
struct DepthWriter {
  enum class Kind : uint8_t { Nothing, Clear, Draw, Copy, Store };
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
  std::optional<raster::DepthFormat> format;  // of the depth buffer that it met

  // Of the colour image that is watched, where there is one. A fragment that was not shaded has no output.
  std::optional<Rgba> color_before, color_out, color_after;
  bool wrote_color = false, wrote_stencil = false;
  std::vector<std::string>
      kept_from;  // what kept a clear from a buffer that it names: "depth: the depth mask"
  std::optional<Transfer> transfer;

  // For a fragment.
  raster::Outcome outcome = raster::Outcome::Passed;
  uint32_t primitive = 0;
  bool front_facing = true;
  raster::DepthState state;
  uint8_t passes_under = 0;  // bit F: `incoming` passes against `stored` under CompareFunc F
  raster::Texel texel_before{};
  int draw_buffer = 0, layer = 0;
  double kept_color = 0;  // the most that any channel of `color_before` still adds to `color_after`
  bool blends = false;
  bool is_image_pass = false;  // it lies flat on the screen, and samples what was rendered
  Doubt doubt;

  bool is_fragment() const { return source.kind == DepthWriter::Kind::Draw; }
};

struct PixelHistory {
  RenderTarget target;
  std::optional<raster::DepthFormat> format;
  FrameNumber frame;
  std::vector<HistoryEntry> entries;
  std::optional<double> final_depth;  // of sample 0
  std::optional<Rgba> final_color;    // with the samples resolved
  std::string target_name, color_name;
  Doubt doubt;
};

// From the start of the frame up to a moment, with colours if the session renders them. Throws PositionError
// for a pixel outside the target.
PixelHistory pixel_history(LoadedFrame& frame, Moment last, const PixelTarget& target,
                           raster::SamplePosition pixel);
PixelHistory pixel_history(Scene& scene, const RenderTarget& target, int x, int y, int layer = 0);

// What a question at this moment is about, unless it chooses otherwise. At a swap, a question about colour is
// about the window, and one about depth is about frame_target().
PixelTarget target_at(LoadedFrame& frame, Moment moment, const TargetChoice& choice, bool is_about_color);

std::string describe(const DepthWriter& writer, FrameNumber current);  // "draw 14 (call 230) of frame 2"
// "0.7312 < 0.5120 is false: failed, against draw 14 (call 230)"
std::string explain(const HistoryEntry& entry, const PixelHistory& history);

}  // namespace glfathom::replay
