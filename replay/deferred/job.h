// Work such as a dispatch or a pass of colour, put off until something needs what it writes.
#pragma once

#include <array>
#include <atomic>
#include <functional>
#include <memory>
#include <mutex>
#include <vector>

#include "format/data.h"
#include "raster/buffers.h"
#include "raster/feedback.h"
#include "replay/state/doubt.h"

namespace glfathom::raster {
class Renderer;
}

namespace glfathom::replay {

// What only running a job shows about its results. It passes to whatever is made from them.
struct Caveats {
  Doubt doubt;
  Doubt order;               // the result is one of several that GL allows, by the order of invocations
  bool is_computed = false;  // by a shader, so another driver may round it differently

  void add(const Caveats& more) {
    add_doubt(doubt, more.doubt);
    add_doubt(order, more.order);
    is_computed |= more.is_computed;
  }
};

struct JobResult {
  std::vector<format::Bytes> outputs;
  Caveats caveats;
  std::array<raster::Feedback::Counts, raster::kVertexStreams> primitives{};
  std::array<bool, raster::kVertexStreams> overflowed{};
  std::array<uint64_t, raster::kFeedbackBuffers> captured_bytes{};  // since glBeginTransformFeedback
  std::vector<std::shared_ptr<const raster::TextureImage>> images;
  std::shared_ptr<const raster::DepthBuffer> depth;
  std::shared_ptr<const raster::StencilBuffer> stencil;
  std::vector<Doubt> late_doubts;  // of its draws, which only rendering showed
  std::vector<uint64_t> color_digests;
};

class Job;

class Dependencies {
 public:
  void add(const std::shared_ptr<const Job>& job);
  void add(const Dependencies& more);
  void add(const Caveats& caveats) { known_.add(caveats); }
  // For work that finds out as it runs whether it needs them, and then meets them itself.
  void add_optional(const Dependencies& more);

  bool is_empty() const { return jobs_.empty() && !known_.doubt && !known_.order && !known_.is_computed; }
  bool are_met() const;
  Caveats meet() const;   // runs the jobs
  Caveats known() const;  // without running any

 private:
  friend class Job;

  std::vector<std::shared_ptr<const Job>> jobs_, optional_;
  Caveats known_;  // of those that had run when they were added
};

// It runs at most once, whichever checkpoints and threads share it.
class Job {
 public:
  using Shared = std::shared_ptr<const Job>;
  using Work = std::function<JobResult()>;

  // Memory that a job keeps alive while it waits. With an address, it counts once in a chain of jobs.
  struct Held {
    const void* address = nullptr;
    uint64_t size = 0;
  };

  // `needs` must name every waiting job that `work` refers to. A chain that holds too much runs at once.
  static Shared make(Dependencies needs, Work work, std::vector<Held> held = {});
  ~Job();

  bool is_done() const { return is_done_.load(std::memory_order_acquire); }
  const JobResult& result() const;

 private:
  bool holds(const void* address) const;
  Shared first_unmet_need() const;
  void run() const;

  mutable std::mutex mutex_;
  mutable std::atomic<bool> is_done_ = false;
  mutable Dependencies needs_;
  mutable Work work_;
  mutable JobResult result_;
  std::vector<Held> held_;
  uint64_t chain_size_ = 0;
};

// For a job's own use: it may run while the replay's renderer is in the middle of a flush.
raster::Renderer& job_renderer();
void set_job_threads(int threads);  // as a Renderer takes them

}  // namespace glfathom::replay
