#include "inspector_gui/work/snapshot.h"

#include <algorithm>

namespace glfathom::inspector_gui {
namespace {

raster::Rect bounds_of(const raster::FunctionComparison& functions) {
  int left = functions.width, right = 0, bottom = functions.height, top = 0;
  for (int y = 0; y < functions.height; ++y) {
    // Whatever reaches the test passes under GL_ALWAYS.
    const auto row =
        std::span(functions.passed).subspan(static_cast<size_t>(y) * functions.width, functions.width);
    const auto first = std::ranges::find_if(row, std::identity());
    if (first == row.end()) continue;
    left = std::min(left, static_cast<int>(first - row.begin()));
    right = std::max(right,
                     static_cast<int>(row.rend() - std::find_if(row.rbegin(), row.rend(), std::identity())));
    bottom = std::min(bottom, y);
    top = y + 1;
  }
  return top == 0 ? raster::Rect() : raster::Rect{left, bottom, right - left, top - bottom};
}

// The middle of the longest row of marked pixels, moved to the middle of its column: well inside a region.
std::optional<Pixel> pixel_inside(const std::vector<uint8_t>& marks, int width, const DrawReport& draw) {
  const int bit = 1 << static_cast<int>(draw.effective_func());
  const raster::Rect& box = draw.bounds;
  const auto is_marked = [&](int x, int y) {
    return y >= box.y && y < box.y + box.height && (marks[static_cast<size_t>(y) * width + x] & bit) != 0;
  };
  Pixel best;
  int longest = 0;
  for (int y = box.y; y < box.y + box.height; y += 1 + box.height / 64) {
    for (int x = box.x, run = 0; x < box.x + box.width; ++x) {
      run = is_marked(x, y) ? run + 1 : 0;
      if (run <= longest) continue;
      longest = run;
      best = Pixel{x - run / 2, y};
    }
  }
  if (longest == 0) return std::nullopt;
  int bottom = best.y, top = best.y;
  while (is_marked(best.x, bottom - 1)) --bottom;
  while (is_marked(best.x, top + 1)) ++top;
  return Pixel{best.x, (bottom + top) / 2};
}

std::shared_ptr<const DrawReport> report_draw(replay::Scene& scene) {
  auto draw = std::make_shared<DrawReport>(DrawReport{analyse_depth_test(scene)});
  const raster::FunctionComparison& functions = draw->test.functions;
  draw->bounds = bounds_of(functions);
  draw->telling_pixel = pixel_inside(functions.failed, functions.width, *draw);
  if (!draw->telling_pixel) draw->telling_pixel = pixel_inside(functions.passed, functions.width, *draw);
  return draw;
}

int clamp_index(int index, int count) { return std::max(0, std::min(index, count - 1)); }

std::shared_ptr<const Buffers> read_buffers(replay::Scene& scene, const replay::RenderTarget& target,
                                            const ViewChoice& choice) {
  auto buffers = std::make_shared<Buffers>(Buffers{target, clamp_index(choice.layer, target.extent.layers),
                                                   scene.view(target, choice.layer, choice.sample)});
  buffers->range = drawn_range(buffers->view.depth, buffers->view.cleared_to);
  buffers->is_drawn_on = std::ranges::any_of(buffers->view.depth.pixels,
                                             [&](float depth) { return depth != buffers->view.cleared_to; });
  if (!buffers->view.stencil.empty())
    buffers->highest_stencil = std::ranges::max(buffers->view.stencil.pixels);
  return buffers;
}

void show_buffers(Snapshot& snapshot, replay::Scene& scene, const replay::RenderTarget& followed) {
  replay::RenderTarget target = scene.target();
  const std::vector<replay::NamedTarget> targets = scene.depth_targets();
  if (std::ranges::count(targets, followed, &replay::NamedTarget::target) > 0) target = followed;
  for (const replay::NamedTarget& named : targets) {
    snapshot.targets.push_back(named.name);
    if (named.name == snapshot.choice.target) target = named.target;
  }
  const bool is_read = snapshot.drawn_to && snapshot.place.is_in_draw && !snapshot.choice.at_frame_end &&
                       snapshot.drawn_to->target == target;
  snapshot.shown = is_read ? snapshot.drawn_to : read_buffers(scene, target, snapshot.choice);
}

}  // namespace

replay::Scene& Viewer::scene_at(replay::Moment subject) {
  if (!scene_ || scene_->moment() != subject || scene_overrides_ != session_.options().overrides) {
    scene_.reset();
    auto scene = std::make_unique<replay::Scene>(session_, subject);
    draw_ = scene->draw() ? report_draw(*scene) : nullptr;
    scene_ = std::move(scene);
    scene_overrides_ = session_.options().overrides;
  }
  return *scene_;
}

Snapshot Viewer::look(const Place& place, const ViewChoice& choice) {
  replay::Scene& of_draw = scene_at(place.draw.value_or(place.moment));
  Snapshot snapshot{place, choice};
  snapshot.scale = depth_scale(of_draw);
  snapshot.draw = draw_;
  if (draw_) {
    snapshot.drawn_to = read_buffers(of_draw, of_draw.target(), choice);
    const int sample = clamp_index(choice.sample, of_draw.target().extent.samples);
    if (choice.map && place.is_in_draw)
      snapshot.map = draw_map(of_draw, *choice.map, snapshot.drawn_to->layer, sample);
  }
  std::optional<replay::Scene> own;
  replay::Scene& of_call = of_draw.moment() == place.moment ? of_draw : own.emplace(session_, place.moment);
  snapshot.state = report_state(of_call);

  replay::Scene& seen = place.is_in_draw ? of_draw : of_call;
  if (choice.at_frame_end) {
    const format::Trace& trace = session_.trace();
    replay::Scene at_end(session_, {trace.frame_calls(trace.frame_of(place.moment.call)).end - 1});
    show_buffers(snapshot, at_end, seen.target());
  } else {
    show_buffers(snapshot, seen, seen.target());
  }
  return snapshot;
}

}  // namespace glfathom::inspector_gui
