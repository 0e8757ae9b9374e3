// Runs batches on a pool of threads: first the geometry, job by job, then the target, region by region.
#pragma once

#include <cstddef>
#include <memory>

#include "raster/queue/batch.h"

namespace glfathom::raster {

class Executor {
 public:
  explicit Executor(int threads);
  ~Executor();

  size_t jobs_per_batch() const { return jobs_per_batch_; }

  // One batch at a time. It is done once wait() returns, which also throws what it threw.
  void start(const Batch& batch);
  void wait();

 private:
  class Pool;
  std::unique_ptr<Pool> pool_;
  size_t jobs_per_batch_;
};

}  // namespace glfathom::raster
