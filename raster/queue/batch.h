// A bounded amount of queued work for one target. Draws are cut into pieces, and consecutive pieces
// are grouped into jobs, so that one thread's share is alike whether draws are huge or tiny.
#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "raster/geometry/assembly.h"
#include "raster/queue/draw_plan.h"

namespace glfathom::raster {

class Comparison;

// A draw when it has a plan, and otherwise a clear. A draw to several viewports is a command for each, and
// its pieces name the first.
struct Command {
  std::optional<DrawPlan> plan;
  std::shared_ptr<const Draw> owner;
  Clear clear;
};

// Some spans of one run, for some of its instances.
struct Piece {
  uint32_t command = 0, run = 0;
  uint32_t first_span = 0, spans = 0;
  uint32_t first_instance = 0, instances = 1;
  uint32_t primitives_before_run = 0, primitives_per_instance = 0;
};

struct Batch {
  // The number of elements that make a job.
  static constexpr uint32_t kJobSize = 4096;
  // More jobs let more draws hide one another, and fewer keep their shapes in the cache.
  static constexpr size_t kLeastJobs = 96;

  // `weight` is the piece's work, counted in elements.
  void add(const Piece& piece, uint32_t weight) {
    if (job_starts.empty() || open_weight >= kJobSize) {
      job_starts.push_back(static_cast<uint32_t>(pieces.size()));
      open_weight = 0;
    }
    pieces.push_back(piece);
    open_weight += weight;
  }

  std::span<const Piece> job(size_t index) const {
    const size_t end = index + 1 < job_starts.size() ? job_starts[index + 1] : pieces.size();
    return std::span(pieces).subspan(job_starts[index], end - job_starts[index]);
  }

  void clear() {
    commands.clear();
    spans.clear();
    pieces.clear();
    job_starts.clear();
    is_serial = false;
  }

  Target target;
  const Observation* observation = nullptr;
  Comparison* comparison = nullptr;
  bool is_last = false;  // finish() follows
  bool is_serial = false;
  std::vector<Command> commands;
  std::vector<Span> spans;
  std::vector<Piece> pieces;
  std::vector<uint32_t> job_starts;
  uint32_t open_weight = 0;
};

}  // namespace glfathom::raster
