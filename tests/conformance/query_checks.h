// What must hold of the queries on any trace. The tests and the conformance run share these.
#pragma once

#include "replay/queries/loaded_frame.h"

namespace glfathom::testing {

struct Checked {
  uint64_t count = 0;
  std::vector<std::string> faults;
};

// For some draws: a stepped vertex and a stepped fragment give the outputs that rendering gives.
Checked check_stepping(replay::LoadedFrame& frame);
// At some pixels after the last draw: a history's colours follow on from each other, and end at the image's.
Checked check_histories(replay::LoadedFrame& frame);
// From ten pixels of the final picture: leaving out the draw or the clear that `follow` ends at changes it.
Checked check_following(replay::LoadedFrame& frame);
// Every level of every texture at the frame's end agrees with the driver's glGetTextureImage.
Checked check_textures(replay::LoadedFrame& frame);

std::vector<raster::SamplePosition> spread_pixels(const raster::Extent& extent);

}  // namespace glfathom::testing
