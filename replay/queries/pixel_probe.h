// Follows one pixel through draws and clears. It keeps the pixel's values itself, and runs each draw for that
// pixel alone.
#pragma once

#include "replay/queries/history.h"
#include "replay/queries/loaded_frame.h"

namespace glfathom::replay {

class PixelProbe : public Observer {
 public:
  // A thorough probe also finds the fragments that were clipped or culled, and reads the values that are
  // replaced without being looked at. That may render an earlier frame.
  PixelProbe(PixelRenderer& renderer, PixelTarget target, raster::SamplePosition pixel, bool is_thorough);

  std::vector<HistoryEntry> entries;

  bool is_touched_by(const FrameOperations& operations, const Operation& operation) const;
  // Takes those of these operations that touch the pixel. They must follow any that it took before.
  void take(LoadedFrame& frame, std::span<const Operation> operations);

  std::optional<double> depth(Gl& gl);
  std::optional<Rgba> color(Gl& gl);  // with the samples resolved
  const DepthWriter& depth_writer(int sample) const { return writers_[sample]; }
  void assume_writers(const PixelProbe& earlier) { writers_ = earlier.writers_; }

  DrawWatch before_draw(Gl& gl, const DrawStep& step) override;
  void before_clear(Gl& gl, const ClearStep& step) override;
  void before_depth_copy(Gl& gl, PlaneId plane) override;
  void after_transfer(Gl& gl, const Transfer& transfer) override;

 private:
  // Where a step's target has the pixel.
  struct Reach {
    int layer = 0;
    std::optional<ColorBuffer> buffer;  // the draw buffer that is the watched image
  };

  std::optional<Reach> reach(const RenderTarget& target, std::span<const ColorBuffer> buffers) const;
  bool is_reached_by(const Transfer& transfer) const;
  bool is_watched(const ImageName& image) const;
  std::vector<uint32_t>& plane_values(Gl& gl, PlaneId plane, int layer);
  void note_color_source(Gl& gl);
  void load_color(Gl& gl);
  std::optional<Rgba> sample_color(int sample) const;
  void forget_color();
  PixelValues values_for(Gl& gl, const DrawStep& step, const Reach& where);
  void take_fragment(const DrawStep& step, const Reach& where, const PixelValues& values,
                     const raster::Fragment& fragment);
  void clear_planes(Gl& gl, const ClearStep& step, int layer, bool is_inside, HistoryEntry& entry);
  void clear_color(Gl& gl, const ClearStep& step, const ColorBuffer& buffer, HistoryEntry& entry);
  void take_rewrite(Gl& gl, const ImageName& image, HistoryEntry entry, bool is_certain = true);
  void record(HistoryEntry entry);

  PixelRenderer& renderer_;
  PixelTarget target_;
  raster::SamplePosition pixel_;
  bool is_thorough_;
  Moment first_{CallNumber(), 0}, last_{kNeverSet};
  bool seeks_depth_writers_ = true;  // as the observer of a whole run, until take() is used

  std::map<std::pair<PlaneId, int>, std::vector<uint32_t>> planes_;  // by plane and layer, for each sample
  Texels::Shared color_source_;                                      // for the samples that are not known
  raster::ColorFormat color_format_;
  std::vector<std::optional<raster::Texel>> colors_;
  std::vector<DepthWriter> writers_;  // by sample
};

}  // namespace glfathom::replay
