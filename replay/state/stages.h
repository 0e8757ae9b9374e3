// The programs that a draw runs, and the pipeline that they make with fixed function.
#pragma once

#include <array>
#include <memory>

#include "raster/shader/pipeline.h"
#include "replay/state/program.h"

namespace glfathom::replay {

// From glUseProgram, or else from the program pipeline. A null program means fixed function.
// The pointers are good only until a program is next changed.
struct ActivePrograms {
  std::array<const Program*, raster::kStageCount> by_stage{};
  const Program* operator[](raster::Stage stage) const { return by_stage[static_cast<int>(stage)]; }
};

struct Stages {
  ActivePrograms programs;
  std::shared_ptr<const raster::Pipeline> pipeline;
  bool point_size_from_vertex = false;
  Doubt doubt;
};

}  // namespace glfathom::replay
