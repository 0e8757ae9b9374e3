#include "raster/renderer.h"

#include "raster/queue/work_queue.h"
#include "raster/tiles/comparison.h"

namespace glfathom::raster {

struct Renderer::Implementation : WorkQueue {
  using WorkQueue::WorkQueue;

  void draw(const Target& to, std::shared_ptr<const Draw> draw, const Purpose& purpose) {
    aim(to);
    const Draw& source = *draw;
    add(source, purpose, std::move(draw));
  }
};

Renderer::Renderer(int threads) : implementation_(std::make_unique<Implementation>(threads)) {}

Renderer::~Renderer() = default;

void Renderer::clear(const Target& target, const Clear& clear) {
  implementation_->aim(target);
  implementation_->add(clear);
}

void Renderer::draw(const Target& target, std::shared_ptr<const Draw> draw, DrawStatistics* statistics) {
  implementation_->draw(target, std::move(draw), {.statistics = statistics});
}

void Renderer::draw(const Target& target, std::shared_ptr<const Draw> draw, bool& shader_stopped) {
  implementation_->draw(target, std::move(draw), {.shader_stopped = &shader_stopped});
}

void Renderer::finish() { implementation_->finish(); }

DrawStatistics Renderer::observe(const Target& target, const Draw& draw, const Observation& observation) {
  WorkQueue& queue = *implementation_;
  queue.finish();
  const Observation* observer =
      observation.on_fragments || observation.geometry != nullptr ? &observation : nullptr;
  queue.aim(target, observer);
  DrawStatistics statistics;
  queue.add(draw, {.statistics = &statistics, .observation = observer}, nullptr);
  queue.finish();
  return statistics;
}

DrawStatistics Renderer::perform_stores(const Target& target, const Draw& draw, Feedback& feedback) {
  WorkQueue& queue = *implementation_;
  queue.finish();
  queue.aim(target);
  DrawStatistics statistics;
  queue.add(draw,
            {.statistics = &statistics,
             .feedback = &feedback,
             .rasterizes = draw.shading->info().has_fragment_stage},
            nullptr);
  queue.finish();
  return statistics;
}

FunctionComparison Renderer::compare_functions(const Target& target, const Draw& draw) {
  WorkQueue& queue = *implementation_;
  queue.finish();
  queue.aim(target);
  DrawStatistics statistics;
  const Purpose purpose{.statistics = &statistics, .compares_functions = true};
  Comparison comparison(queue.target(), DrawPlan(queue.target(), draw, purpose));
  queue.aim(target, nullptr, &comparison);
  queue.add(draw, purpose, nullptr);
  queue.finish();
  FunctionComparison result = comparison.take_result();
  result.shader_stopped = statistics.shader_stopped;
  return result;
}

}  // namespace glfathom::raster
