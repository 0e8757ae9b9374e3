#include "replay/surfaces/agreement.h"

#include <fmt/core.h>

namespace glfathom::replay {

Agreement::Agreement(const PlaneInfo& plane, double coarseness)
    : background_(plane.cleared_to), rounding_(0), tolerance_(0) {
  if (!plane.depth_format) return;  // stencil must be equal
  constexpr double kFloatRounding = 0x1p-24;
  rounding_ = std::max(coarseness, kFloatRounding / 2);
  const double step =
      plane.depth_format == raster::DepthFormat::Unorm16 ? 1.0 / 65535 + kFloatRounding : 0x1p-16;
  tolerance_ = step + coarseness;
}

std::string Agreement::describe() const {
  std::string share = fmt::format("{} of {} drawn pixels differ", differing(), drawn_);
  if (differences_.empty()) return share;
  const Difference& first = differences_.front();
  return fmt::format("{}; at {},{} the driver has {:.7g} and the model {:.7g}", share, first.at.x, first.at.y,
                     first.driver, first.model);
}

}  // namespace glfathom::replay
