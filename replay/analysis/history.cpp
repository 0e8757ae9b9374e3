#include "replay/analysis/history.h"

#include <fmt/core.h>

#include <algorithm>

#include "replay/analysis/depth_test.h"
#include "replay/analysis/frame_events.h"
#include "replay/gl.h"

namespace glfathom::replay {
namespace {

using WriterKind = DepthWriter::Kind;

// Follows one pixel through a run of calls, and writes down what happens in one frame of them.
class PixelWatcher : public Observer {
 public:
  PixelWatcher(PixelHistory& history, raster::SamplePosition pixel, Moment last)
      : history_(history), pixel_(pixel), last_(last), writers_(history.target.extent.samples) {
    observation_.region = raster::Rect{pixel.x, pixel.y, 1, 1};
    observation_.include_rejected = true;
    observation_.on_fragments = [this](std::span<const raster::Fragment> fragments) {
      fragments_.insert(fragments_.end(), fragments.begin(), fragments.end());
    };
  }

  // Where the depth that the frame began with came from, if an earlier frame wrote it.
  std::optional<CallNumber> origin;

  bool wants_calls() const override { return true; }

  void before_call(Gl& gl, const format::Call& call) override {
    if (std::exchange(started_, true)) return;
    const PlaneInfo* plane = gl.surfaces().find(history_.target.depth);
    if (plane != nullptr && plane->written)
      origin = std::min(call.number, plane->last_whole_clear.value_or(Moment{plane->created_by}).call);
  }

  DrawWatch before_draw(Gl&, const DrawStep& step) override {
    fragments_.clear();
    return {nullptr, layer_in(step.target, step.moment) ? &observation_ : nullptr};
  }

  void after_draw(Gl&, const DrawStep& step) override {
    const raster::DepthFormat format = history_.format.value_or(raster::DepthFormat::Float32);
    for (const raster::Fragment& fragment : fragments_) {
      if (layer_in(step.target, step.moment) != fragment.layer) continue;
      HistoryEntry entry{{WriterKind::Draw, step.moment, step.frame, step.index},
                         {},
                         raster::decode_depth(format, fragment.incoming),
                         raster::decode_depth(format, fragment.stored),
                         raster::decode_depth(format, fragment.stored_after),
                         fragment.stencil,
                         fragment.stencil_after,
                         fragment.wrote_depth,
                         fragment.sample,
                         fragment.outcome,
                         fragment.primitive,
                         fragment.front_facing,
                         step.draw->state.depth,
                         0,
                         step.doubt};
      for (int func = 0; func < raster::kCompareFuncCount; ++func) {
        if (!history_.format ||
            raster::passes(static_cast<raster::CompareFunc>(func), entry.incoming, entry.stored))
          entry.passes_under |= 1 << func;
      }
      record(std::move(entry));
    }
  }

  void before_clear(Gl& gl, const ClearStep& step) override {
    if (clears_pixel(step) && gl.machine().frame == history_.frame) before_ = read(gl);
  }

  void after_clear(Gl& gl, const ClearStep& step) override {
    if (clears_pixel(step))
      record_whole_pixel(gl, {WriterKind::Clear, step.moment, gl.machine().frame},
                         step.clear.depth.has_value());
  }

  void before_depth_copy(Gl& gl, PlaneId plane) override {
    if (plane == history_.target.depth) before_ = read(gl);
  }

  void after_depth_copy(Gl& gl, PlaneId plane) override {
    if (plane != history_.target.depth || gl.call() > last_.call || read(gl).first == before_.first) return;
    record_whole_pixel(gl, {WriterKind::Copy, {gl.call()}, gl.machine().frame}, true);
  }

 private:
  // The layer of a step's target that holds the pixel, if the step reaches it.
  std::optional<int> layer_in(const RenderTarget& target, Moment moment) const {
    const RenderTarget& watched = history_.target;
    const bool is_same = watched.has_depth()
                             ? target.depth == watched.depth
                             : target.framebuffer == watched.framebuffer && target.window == watched.window;
    const int layer = watched.depth_layer + pixel_.layer - target.depth_layer;
    const bool is_inside = pixel_.x < target.extent.width && pixel_.y < target.extent.height && layer >= 0 &&
                           layer < target.extent.layers;
    return is_same && is_inside && moment <= last_ ? std::optional(layer) : std::nullopt;
  }

  bool clears_pixel(const ClearStep& step) const {
    const raster::Rect box = step.clear.scissor.value_or(raster::Rect{pixel_.x, pixel_.y, 1, 1});
    const bool is_inside = pixel_.x >= box.x && pixel_.y >= box.y && pixel_.x < int64_t{box.x} + box.width &&
                           pixel_.y < int64_t{box.y} + box.height;
    return is_inside && layer_in(step.target, step.moment) &&
           (step.mask & (GL_DEPTH_BUFFER_BIT | GL_STENCIL_BUFFER_BIT)) != 0;
  }

  std::pair<double, uint8_t> read(Gl& gl) const {
    const RenderTarget& target = history_.target;
    std::pair<double, uint8_t> values;
    if (gl.surfaces().find(target.depth) != nullptr) {
      const raster::DepthBuffer& buffer = gl.surfaces().depth(target.depth, gl.renderer());
      values.first = raster::decode_depth(
          buffer.format(), buffer.get({pixel_.x, pixel_.y, target.depth_layer + pixel_.layer}));
    }
    if (gl.surfaces().find(target.stencil) != nullptr) {
      values.second = gl.surfaces()
                          .stencil(target.stencil, gl.renderer())
                          .get({pixel_.x, pixel_.y, target.stencil_layer + pixel_.layer});
    }
    return values;
  }

  void record_whole_pixel(Gl& gl, const DepthWriter& source, bool wrote_depth) {
    if (source.frame == history_.frame) {
      const auto [depth, stencil] = read(gl);
      record({source, {}, depth, before_.first, depth, before_.second, stencil, wrote_depth});
    }
    if (wrote_depth) std::ranges::fill(writers_, source);
  }

  void record(HistoryEntry entry) {
    entry.stored_by = writers_[entry.sample];
    if (entry.wrote_depth) writers_[entry.sample] = entry.source;
    if (entry.source.frame == history_.frame) history_.entries.push_back(std::move(entry));
  }

  PixelHistory& history_;
  raster::SamplePosition pixel_;
  Moment last_;
  bool started_ = false;
  raster::Observation observation_;
  std::vector<raster::Fragment> fragments_;
  std::vector<DepthWriter> writers_;  // by sample
  std::pair<double, uint8_t> before_;
};

// Enough digits to show that two depths differ.
int digits_for(double a, double b) {
  int digits = 4;
  while (a != b && digits < 12 && fmt::format("{:.{}f}", a, digits) == fmt::format("{:.{}f}", b, digits))
    ++digits;
  return digits;
}

}  // namespace

PixelHistory pixel_history(Scene& scene, const RenderTarget& target, int x, int y, int layer) {
  if (x < 0 || y < 0 || x >= target.extent.width || y >= target.extent.height) {
    throw PositionError(fmt::format("there is no pixel {},{}: {} is {}x{}", x, y, describe_target(target),
                                    target.extent.width, target.extent.height));
  }
  Session& session = scene.session();
  const format::Trace& trace = session.trace();
  const Moment last = scene.moment();
  PixelHistory history{target, scene.depth_format(target), trace.frame_of(last.call)};
  const auto watch_from = [&](CallNumber first) {
    history.entries.clear();
    PixelWatcher watcher(history, {x, y, layer}, last);
    session.run({first, last.call + 1}, watcher);
    return watcher.origin;
  };
  const std::optional<CallNumber> origin = watch_from(trace.frame_calls(history.frame).begin);
  const auto meets_older_depth = [](const HistoryEntry& entry) {
    return entry.is_fragment() && entry.stored_by.kind == WriterKind::Nothing;
  };
  if (origin && std::ranges::any_of(history.entries, meets_older_depth)) watch_from(*origin);

  const DepthView view = scene.view(target, layer);
  if (!view.depth.empty()) history.final_depth = view.depth.at(x, y);
  history.doubt = view.doubt;
  for (const HistoryEntry& entry : history.entries) add_doubt(history.doubt, entry.doubt);
  return history;
}

std::string describe(const DepthWriter& writer, FrameNumber current) {
  if (writer.kind == WriterKind::Nothing) return "depth that was never cleared";
  const std::string what = writer.kind == WriterKind::Draw    ? fmt::format("draw {}", writer.draw)
                           : writer.kind == WriterKind::Clear ? "the clear"
                                                              : "the copy";
  return fmt::format("{} (call {}){}", what, writer.moment.call.value,
                     writer.frame == current ? "" : fmt::format(" of frame {}", writer.frame.value));
}

std::string explain(const HistoryEntry& entry, const PixelHistory& history) {
  using enum raster::Outcome;
  if (entry.source.kind == WriterKind::Copy) return fmt::format("depth {:.4f} was copied in", entry.after);
  if (!entry.is_fragment())
    return entry.wrote_depth ? fmt::format("cleared to {:.4f}", entry.after) : "depth was not cleared";
  switch (entry.outcome) {
    case ClippedNear: return "clipped by the near plane";
    case ClippedFar: return "clipped by the far plane";
    case ClippedByPlane: return "clipped by a user's clip plane";
    case Culled: return entry.front_facing ? "culled as a front face" : "culled as a back face";
    case Scissored: return "outside the scissor box";
    case Stippled: return "removed by the stipple";
    case Discarded: return "discarded by the fragment shader";
    case AlphaFailed: return "failed the alpha test";
    case OutsideDepthBounds: return "removed by the depth bounds test";
    case CoverageFailed: return "removed by the sample coverage";
    case StencilFailed: return fmt::format("failed the stencil test, with stencil {}", entry.stencil);
    default: break;
  }
  if (!history.format) return "passed: there is no depth buffer";
  if (!entry.state.test) return "passed: the depth test is disabled, so no depth is written";
  const bool passed = entry.outcome == Passed;
  const raster::CompareFunc func = entry.state.func;
  const int digits = digits_for(entry.incoming, entry.stored);
  const std::string comparison = func == raster::CompareFunc::Never || func == raster::CompareFunc::Always
                                     ? func_name(func)
                                     : fmt::format("{:.{}f} {} {:.{}f} is {}", entry.incoming, digits,
                                                   func_symbol(func), entry.stored, digits, passed);
  if (passed) return comparison + (entry.wrote_depth ? ": passed" : ": passed, with the depth mask off");
  return comparison + ": failed, against " + describe(entry.stored_by, history.frame);
}

}  // namespace glfathom::replay
