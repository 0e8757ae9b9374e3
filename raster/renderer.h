// Runs draws and clears on depth and stencil buffers, using several threads. Results are
// bit-identical for any thread count and instruction set.
#pragma once

#include <memory>

#include "raster/buffers.h"
#include "raster/draw.h"
#include "raster/feedback.h"
#include "raster/inspection.h"

namespace glfathom::raster {

class Renderer {
 public:
  explicit Renderer(int threads);  // 0 means one for each processor
  ~Renderer();                     // waits for work that has started, and drops the rest

  // These queue work, which takes effect in order. Until finish() returns, the target's buffers
  // and `statistics` belong to the renderer, which adds to the counts that are there. The queue's
  // memory is bounded. A target that does not fit in its buffers throws std::invalid_argument.
  void clear(const Target& target, const Clear& clear);
  void draw(const Target& target, std::shared_ptr<const Draw> draw, DrawStatistics* statistics = nullptr);
  // Statistics slow a draw down. This only sets the flag if the step budget stops one of its shaders.
  void draw(const Target& target, std::shared_ptr<const Draw> draw, bool& shader_stopped);
  void finish();

  // Finishes queued work, then performs the draw and reports its fragments.
  DrawStatistics observe(const Target& target, const Draw& draw, const Observation& observation);

  // Finishes queued work, then runs a draw whose shading was built for Goal::Stores. It is rasterized only if
  // its fragment stage stores.
  DrawStatistics perform_stores(const Target& target, const Draw& draw, Feedback& feedback);

  // Finishes queued work, then finds what the draw would do with the depth test enabled under each
  // function, its own writes counting. The buffers are left as they were.
  FunctionComparison compare_functions(const Target& target, const Draw& draw);

 private:
  struct Implementation;
  std::unique_ptr<Implementation> implementation_;
};

}  // namespace glfathom::raster
