target_sources(glfathom_raster PRIVATE
  assembly.cpp
  matrix.cpp
  pipeline.cpp
  fixed/fragment.cpp
  fixed/state_values.cpp
  fixed/vertex.cpp
  ir/constants.cpp
  ir/graph.cpp
  ir/number.cpp
  ir/schedule.cpp
  ir/stage_code.cpp
  ir/transcendental.cpp
  run/kernels.cpp
  run/machine.cpp
  run/scalar_functions.cpp
  run/stages.cpp
  run/vertex_fetch.cpp)
