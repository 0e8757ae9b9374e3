// Adds to counts that several threads share.
#pragma once

#include <atomic>
#include <cstdint>

#include "raster/inspection.h"

namespace glfathom::raster {

inline void add_shared(uint64_t& total, uint64_t amount) {
  if (amount != 0) std::atomic_ref(total).fetch_add(amount, std::memory_order_relaxed);
}

inline void add_shared(SampleCounts& total, const SampleCounts& amount) {
  add_shared(total.passed, amount.passed);
  add_shared(total.failed, amount.failed);
}

inline void add_shared(DrawStatistics* total, const DrawStatistics& amount) {
  if (!total) return;
  add_shared(total->samples, amount.samples);
  add_shared(total->stencil_failed, amount.stencil_failed);
  add_shared(total->primitives, amount.primitives);
  add_shared(total->culled, amount.culled);
  add_shared(total->clipped_near, amount.clipped_near);
  add_shared(total->clipped_far, amount.clipped_far);
  add_shared(total->outside_view, amount.outside_view);
}

}  // namespace glfathom::raster
