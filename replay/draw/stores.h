// What shaders and transform feedback write to memory, as jobs that run when the memory is needed.
#pragma once

#include <optional>
#include <vector>

#include "replay/draw/bound_memory.h"
#include "replay/draw/stages.h"

namespace glfathom::replay {

// A draw again, with the stages that another goal chose and the attributes that they need.
struct SecondDraw {
  raster::Draw draw;
  Stages stages;
};

// Empty unless a draw would write to memory, or a query counts its primitives.
std::optional<Stages> choose_storing_stages(Gl& gl, uint32_t mode, const Stages& for_depth);

// Made before the draw changes depth, and committed after it has read its inputs.
class Stores {
 public:
  Stores(Gl& gl, SecondDraw storing, const RenderTarget& target);
  Stores(Gl& gl, Stages stages, std::function<raster::Dispatch()> size);  // a dispatch

  void commit(Gl& gl) const;

 private:
  Stages stages_;
  bool is_dispatch_ = false;
  std::vector<MemoryOwner> written_;
  std::vector<BoundMemory> ranges_;
  std::vector<uint64_t> sizes_;
  Job::Shared job_;  // null when the work is not modelled
};

}  // namespace glfathom::replay
