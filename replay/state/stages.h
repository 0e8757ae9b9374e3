// The programs that a draw runs, and the pipeline that they make with fixed function.
#pragma once

#include <array>
#include <memory>

#include "raster/shader/pipeline.h"
#include "replay/deferred/late_inputs.h"
#include "replay/state/program.h"

namespace glfathom::replay {

// From glUseProgram, or else from the program pipeline. A null program means fixed function.
// The pointers are good only until a program is next changed.
using ActivePrograms = raster::PerStage<const Program*>;

struct EditedPrograms;

struct Stages {
  ActivePrograms programs;
  std::shared_ptr<const raster::Pipeline> pipeline;
  raster::Goal goal = raster::Goal::Depth;
  bool point_size_from_vertex = false;
  bool is_deferred = false;       // it is for a job, so nothing is rendered or decoded for it yet
  bool lacks_code = false;        // the pipeline is not what the programs say
  bool is_size_in_doubt = false;  // and not only what the vertices hold
  std::shared_ptr<const std::array<raster::Material, 2>> materials;  // in place of the context's
  std::shared_ptr<const EditedPrograms> edited;                      // which `programs` then points into
  std::shared_ptr<const raster::ColorState> color;                   // for Goal::Color
  bool is_inspected = false;
  Doubt doubt;
  LateInputs late;
};

}  // namespace glfathom::replay
