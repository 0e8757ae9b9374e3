// The pixels of every depth and stencil plane, and the draws and clears that have yet to reach them.
// Work waits in a journal until someone looks, so a seek never renders what a later clear erases.
#pragma once

#include <deque>
#include <map>
#include <memory>
#include <set>
#include <vector>

#include "raster/draw.h"
#include "raster/inspection.h"
#include "raster/shader_inputs.h"
#include "replay/deferred/late_inputs.h"
#include "replay/surfaces/plane.h"

namespace glfathom::raster {
class Renderer;
}

namespace glfathom::replay {

// Copy or destroy one only after finish(), since the renderer may be writing to it.
class Surfaces {
 public:
  struct Access {
    bool reads_depth = false, reads_stencil = false, writes_depth = false, writes_stencil = false;
  };
  static Access access_of(const RenderTarget& target, const raster::Draw& draw);

  PlaneId add_depth(raster::DepthFormat format, raster::Extent extent, CallNumber call);
  PlaneId add_stencil(raster::Extent extent, CallNumber call);
  void keep_only(const std::set<PlaneId>& planes, raster::Renderer& renderer);

  const PlaneInfo& info(PlaneId plane) const { return planes_.at(plane).info; }
  const PlaneInfo* find(PlaneId plane) const;         // null for one that does not exist at this point
  void add_doubt(PlaneId plane, const Doubt& doubt);  // until the plane is next cleared whole
  void set_lasting_doubt(PlaneId plane, const Doubt& doubt);
  // The driver has told the format. What was drawn in another one stays in doubt.
  void settle_format(PlaneId plane, raster::DepthFormat format, CallNumber call, raster::Renderer& renderer);
  void set_growth(PlaneId plane, const std::optional<Growth>& growth);
  void note_written(PlaneId plane, CallNumber call) { planes_.at(plane).info.written_by = call; }
  void note_answer(PlaneId plane, CallNumber call);
  std::vector<CallRange> answers() const;  // of every plane that has some

  // The doubt about the stored values that the draw's outcome depends on.
  Doubt inherited_doubt(const RenderTarget& target, const raster::Draw& draw, CallNumber call) const;

  // These go into the journal. A draw passes `doubt` on to the planes that it writes.
  void clear(const RenderTarget& target, const raster::Clear& clear, Moment moment);
  void draw(const RenderTarget& target, std::shared_ptr<const raster::Draw> draw, const Doubt& doubt,
            CallNumber call, std::shared_ptr<const LateInputs> late = nullptr);
  // For what a draw's late inputs turned out to rest on.
  void add_caveats(const RenderTarget& target, const raster::Draw& draw, const Caveats& caveats,
                   CallNumber call);

  // These start at once. `statistics` is filled by the time that finish() returns.
  void draw_now(const RenderTarget& target, std::shared_ptr<const raster::Draw> draw, const Doubt& doubt,
                CallNumber call, raster::Renderer& renderer, raster::DrawStatistics* statistics);
  raster::DrawStatistics observe(const RenderTarget& target, const raster::Draw& draw, const Doubt& doubt,
                                 CallNumber call, raster::Renderer& renderer,
                                 const raster::Observation& observation);
  raster::FunctionComparison compare_functions(const RenderTarget& target, const raster::Draw& draw,
                                               raster::Renderer& renderer);

  void flush(raster::Renderer& renderer);   // hands the journal to the renderer
  void finish(raster::Renderer& renderer);  // waits for what the renderer has
  // Flushes when the journal has grown long, or holds work from before `call` that no clear has erased.
  void flush_if_stale(CallNumber call, raster::Renderer& renderer);

  // Each renders what is pending first.
  const raster::DepthBuffer& depth(PlaneId plane, raster::Renderer& renderer);
  const raster::StencilBuffer& stencil(PlaneId plane, raster::Renderer& renderer);
  raster::DepthBuffer& edit_depth(PlaneId plane, raster::Renderer& renderer);
  raster::StencilBuffer& edit_stencil(PlaneId plane, raster::Renderer& renderer);
  void note_overwritten(PlaneId plane);  // after every sample was replaced

  // A copy that holds only these planes and their pending work, for a job to render if it is ever run.
  // `inputs` gets what the copy needs and holds.
  std::shared_ptr<Surfaces> excerpt(const std::set<PlaneId>& planes, raster::Renderer& renderer,
                                    LateInputs& inputs);
  raster::Target rendered(const RenderTarget& target, raster::Renderer& renderer);

  // What rendering has shown of the draws so far. See doubt_from_rendering().
  const std::vector<Doubt>& late_doubts() const { return late_doubts_; }

  void list_memory(std::map<const void*, size_t>& sizes) const;

 private:
  struct Plane {
    PlaneInfo info;
    std::shared_ptr<raster::DepthBuffer> depth;  // made on first use
    std::shared_ptr<raster::StencilBuffer> stencil;
  };
  struct Pending {
    RenderTarget target;
    std::shared_ptr<const raster::Draw> draw;  // null for a clear
    raster::Clear clear;
    Access access;
    CallNumber call;
    std::shared_ptr<const LateInputs> late;
  };
  // A draw with the renderer, whose shader may turn out to exceed the step budget.
  struct Watched {
    RenderTarget target;
    CallNumber call;
    std::shared_ptr<const raster::Draw> draw;
    const raster::DrawStatistics* statistics = nullptr;
    bool stopped = false;  // when there are no statistics
  };

  PlaneId add(PlaneInfo info);
  void touch(PlaneId plane, const Doubt& doubt, std::optional<CallNumber> call = {});
  Access note_draw(const RenderTarget& target, const raster::Draw& draw, const Doubt& doubt, CallNumber call);
  void drop_erased_work(std::set<PlaneId> erased);
  void submit(const RenderTarget& target, std::shared_ptr<const raster::Draw> draw, CallNumber call,
              raster::Renderer& renderer, raster::DrawStatistics* statistics);
  void note_late_doubt(const RenderTarget& target, const Doubt& doubt);
  Plane& unshared(PlaneId plane);
  raster::Target resolve(const RenderTarget& target);

  std::map<PlaneId, Plane> planes_;
  uint32_t last_plane_ = 0;
  std::vector<Pending> journal_;
  std::deque<Watched> watched_;
  std::vector<Doubt> late_doubts_;
};

Doubt stopped_shader_doubt(CallNumber call);
// What only rendering a draw shows, if anything.
Doubt doubt_from_rendering(const raster::ShaderInputs& inputs, bool shader_stopped, CallNumber call);

}  // namespace glfathom::replay
