// The parts of a draw that waiting jobs have yet to write. They are filled in only if the draw is run.
#pragma once

#include <functional>
#include <vector>

#include "raster/draw.h"
#include "replay/deferred/contents.h"

namespace glfathom::replay {

class LateInputs {
 public:
  using Fill = std::function<void(raster::Draw&)>;

  struct Place {
    enum List : uint8_t { kAttributes, kIndices, kBlocks, kImages };
    List list = kAttributes;
    size_t index = 0;

    raster::SharedBytes& in(raster::Draw& draw) const;
  };

  // A range of the contents, or nothing while they are pending: complete() then puts it in its place.
  raster::SharedBytes range_for(Place place, const BufferContents& contents, uint64_t offset, uint64_t size);
  void add(Fill fill) { fills_.push_back(std::move(fill)); }

  // For a texture whose smaller levels are left from an earlier frame, and may well not be sampled. `make`
  // gives it whole, or with undefined images standing in for those levels.
  struct OptionalTexture {
    size_t index = 0;
    std::function<std::shared_ptr<const raster::Texture>(bool is_whole)> make;
    Dependencies needs;  // of the whole
  };

  bool is_empty() const { return fills_.empty() && needs.is_empty() && optional_textures.empty(); }
  Caveats complete(raster::Draw& draw, bool with_stand_ins = false) const;

  Dependencies needs;
  std::vector<OptionalTexture> optional_textures;
  std::vector<Job::Held> held;  // by the fills
  bool decides_runs = false;    // so the draw has none until it is completed
  bool decides_indices = false;

 private:
  std::vector<Fill> fills_;
};

// Throws LimitError.
uint64_t count_vertices(const raster::Draw& draw);

// A depth pipeline may store to memory and read it back. This gives it memory of its own, for one run.
raster::Draw with_scratch_memory(raster::Draw draw);

}  // namespace glfathom::replay
