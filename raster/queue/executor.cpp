#include "raster/queue/executor.h"

#include <tbb/global_control.h>
#include <tbb/info.h>
#include <tbb/task_arena.h>
#include <tbb/task_group.h>

#include <atomic>
#include <optional>
#include <utility>

#include "raster/geometry/geometry_worker.h"
#include "raster/tiles/tile_worker.h"

namespace glfathom::raster {
namespace {

// Threads take no further job once the shapes that wait to be drawn fill this much.
constexpr size_t kShapeBudget = size_t{64} << 20;
// Below this many pixels and shapes, waking another thread costs more than it saves.
constexpr size_t kWorthSharing = 20'000;

int thread_count(int wanted) { return wanted > 0 ? std::min(wanted, 256) : tbb::info::default_concurrency(); }

}  // namespace

class Executor::Pool {
 public:
  explicit Pool(int threads) : workers_(threads) {
    if (threads > tbb::info::default_concurrency()) {
      oversubscription_.emplace(tbb::global_control::max_allowed_parallelism, threads);
    }
    arena_.initialize(threads);
  }

  ~Pool() {
    try {
      if (is_running_) arena_.execute([this] { background_.wait(); });
    } catch (...) {
      // The results are being dropped, and their failure with them.
    }
  }

  void start(const Batch& batch) {
    if (workers_.size() == 1 || batch.is_last || batch.observation) {
      deferred_ = &batch;
      return;
    }
    arena_.execute([&] { background_.run([this, &batch] { run(batch); }); });
    is_running_ = true;
  }

  void wait() {
    if (const Batch* batch = std::exchange(deferred_, nullptr)) run(*batch);
    if (std::exchange(is_running_, false)) arena_.execute([this] { background_.wait(); });
  }

 private:
  struct Worker {
    GeometryWorker geometry;
    TileWorker tiles;
  };

  // Calls `work` once for each of up to `wanted` workers, all at the same time.
  template <typename Work>
  void share(size_t wanted, const Work& work) {
    const size_t count = std::min(wanted, workers_.size());
    for (size_t i = 0; i < count; ++i) {
      if (!workers_[i]) workers_[i] = std::make_unique<Worker>();
    }
    if (count == 0) return;
    if (count == 1) return work(*workers_[0]);
    arena_.execute([&] {
      tbb::task_group group;
      for (size_t i = 1; i < count; ++i) group.run([&, i] { work(*workers_[i]); });
      group.run_and_wait([&] { work(*workers_[0]); });
    });
  }

  void run(const Batch& batch) {
    prepare_planes(batch.target);
    const RegionGrid grid(batch.target.extent);
    const size_t jobs = batch.job_starts.size();
    if (bins_.size() < jobs) bins_.resize(jobs);
    for (size_t done = 0; done < jobs;) {
      const size_t count = run_geometry(batch, grid, done);
      done += count;
      run_tiles({batch, grid, std::span(bins_).first(count), batch.is_last && done == jobs});
      for (size_t i = 0; i < count; ++i) bins_[i].release_if_above(kShapeBudget / 16);
    }
  }

  // Returns how many jobs, from `first` on, are now in `bins_`.
  size_t run_geometry(const Batch& batch, const RegionGrid& grid, size_t first) {
    const size_t left = batch.job_starts.size() - first;
    std::atomic<size_t> next = 0, bytes = 0;
    share(batch.is_serial ? 1 : left, [&](Worker& worker) {
      while (bytes < kShapeBudget) {
        const size_t job = next++;
        if (job >= left) break;
        bins_[job].reset(grid);
        worker.geometry.run(batch, batch.job(first + job), bins_[job]);
        bytes += bins_[job].memory_use();
      }
    });
    return std::min<size_t>(next, left);
  }

  void run_tiles(const Round& round) {
    size_t work = 0;
    is_listed_.assign(round.grid.count(), false);
    for (const ShapeBins& bins : round.bins) {
      work += bins.work();
      for (const uint32_t region : bins.used_regions()) is_listed_[region] = true;
    }
    regions_.clear();
    for (int region = 0; region < round.grid.count(); ++region) {
      if (is_listed_[region]) regions_.push_back(region);
    }
    uint32_t cost = 1;
    for (const Command& command : round.batch.commands) {
      if (command.plan && command.plan->shades_fragments)
        cost = std::max(cost, command.plan->shading->fragment_cost);
    }
    // One thread keeps an observer's fragments in the same order on every run.
    const bool is_shared = work * cost > kWorthSharing && !round.batch.observation && !round.batch.is_serial;
    std::atomic<size_t> next = 0;
    share(is_shared ? regions_.size() : 1, [&](Worker& worker) {
      for (size_t i = next++; i < regions_.size(); i = next++) worker.tiles.run(round, regions_[i]);
    });
  }

  std::optional<tbb::global_control> oversubscription_;
  tbb::task_arena arena_;
  tbb::task_group background_;
  bool is_running_ = false;
  const Batch* deferred_ = nullptr;
  std::vector<std::unique_ptr<Worker>> workers_;
  std::vector<ShapeBins> bins_;
  std::vector<uint8_t> is_listed_;
  std::vector<int> regions_;
};

Executor::Executor(int threads)
    : pool_(std::make_unique<Pool>(thread_count(threads))),
      jobs_per_batch_(std::max<int>(Batch::kLeastJobs, 4 * thread_count(threads))) {}

Executor::~Executor() = default;

void Executor::start(const Batch& batch) { pool_->start(batch); }

void Executor::wait() { pool_->wait(); }

}  // namespace glfathom::raster
