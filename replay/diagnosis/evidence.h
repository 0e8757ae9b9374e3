// What the rules of diagnosis know of a draw, and where they put what they find.
#pragma once

#include <map>
#include <optional>
#include <string>
#include <tuple>

#include "replay/diagnosis/diagnose.h"
#include "replay/diagnosis/projection.h"

namespace glfathom::replay {

// Fewer pixels than this are an edge or an accident.
inline constexpr uint64_t kSmallestArea = 32;

struct DrawFacts {
  DrawFacts(const Gl& gl, const DrawStep& step);

  DrawStep step;  // without its `draw`
  raster::DepthState depth;
  std::optional<raster::DepthFormat> format;
  bool blends = false, blends_by_alpha = false;
  bool writes_color = true, has_offset = false, cuts_out = false;
  VertexSurvey vertices;
  std::optional<Projection> projection;
  // The calls that set these, or the draw itself where GL's default is in force.
  CallNumber test_call, func_call, mask_call, culling_call, projection_call;
  CallNumber target_call;  // that bound the framebuffer, or first made the window current
  raster::DrawStatistics statistics;

  bool tests_depth() const { return depth.test && format && depth.func != raster::CompareFunc::Always; }
  bool prefers_larger() const {
    return depth.func == raster::CompareFunc::Greater || depth.func == raster::CompareFunc::GreaterEqual;
  }
  std::string name() const;  // "Draw 3 of frame 0 (call 57)"

  // Stands for the same draw in other frames.
  using Identity = std::tuple<uint64_t, uint64_t, uint32_t, uint32_t>;
  Identity identity() const { return {step.index, step.vertex_count, step.list, step.target.framebuffer}; }
};

Finding finding_at(const DrawFacts& draw, std::string id, CallNumber cause, std::string message,
                   std::string fix);

class Findings {
 public:
  // Findings with one id and one `subject` are repeats. Their frames must arrive in order.
  void add(Finding finding, const std::string& subject);
  void add(Finding finding, const RenderTarget& target) {
    add(std::move(finding), std::to_string(target.framebuffer));
  }
  bool has(const std::string& id, const RenderTarget& target) const {
    return folded_.contains({id, std::to_string(target.framebuffer)});
  }
  std::vector<Finding> take();

 private:
  std::map<std::pair<std::string, std::string>, Finding> folded_;
};

}  // namespace glfathom::replay
