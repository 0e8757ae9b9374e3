// Collects clears and draws into batches. A full batch runs in the background while the next fills.
#pragma once

#include <array>
#include <memory>
#include <vector>

#include "raster/queue/batch.h"
#include "raster/queue/executor.h"

namespace glfathom::raster {

class WorkQueue {
 public:
  explicit WorkQueue(int threads) : executor_(threads) {}

  // Sets where the commands that follow go, and who watches them.
  void aim(const Target& target, const Observation* observation = nullptr, Comparison* comparison = nullptr);
  const Target& target() const { return batches_[filling_].target; }

  void add(const Clear& clear);
  // `owner` may be null if the draw outlives the next finish().
  void add(const Draw& draw, const Purpose& purpose, std::shared_ptr<const Draw> owner);
  void finish();

 private:
  Batch& batch() { return batches_[filling_]; }
  void submit(bool is_last);
  void wait();
  void wait_for_executor();
  void note_held_data(const Draw& draw);
  void add_piece(Piece piece, std::span<const Span> spans, uint32_t elements);
  void add_run(const DrawPlan& plan, Piece piece, uint32_t instances);
  uint32_t find_strips(const Draw& draw, const VertexRun& run);

  std::array<Batch, 2> batches_;
  int filling_ = 0;
  std::vector<Span> strips_, cut_;
  size_t held_bytes_ = 0;
  size_t latest_commands_ = 1;  // how many the latest draw or clear has
  std::array<const void*, 251> recent_owners_{};
  Executor executor_;  // last, so that it stops before the batches go
};

}  // namespace glfathom::raster
