# Debian's CMake package for glslang also insists on its command-line tools, so name the archives.
foreach(archive glslang MachineIndependent GenericCodeGen OGLCompiler OSDependent glslang-default-resource-limits)
  find_library(GLSLANG_${archive} ${archive} REQUIRED)
  target_link_libraries(glfathom_raster PRIVATE "${GLSLANG_${archive}}")
endforeach()
target_link_libraries(glfathom_raster PRIVATE Threads::Threads)

# These run once for a program, so they are built for compile time rather than speed.
set(compiler_sources
  assembly.cpp
  program.cpp
  fixed/fragment.cpp
  fixed/state_values.cpp
  fixed/vertex.cpp
  glsl/bit_operations.cpp
  glsl/expressions.cpp
  glsl/flow.cpp
  glsl/operations.cpp
  glsl/place.cpp
  glsl/ports.cpp
  glsl/reflection.cpp
  glsl/source.cpp
  glsl/statements.cpp
  glsl/subroutines.cpp
  glsl/texture_functions.cpp
  glsl/type.cpp
  glsl/unit.cpp
  glsl/variables.cpp
  ir/number.cpp
  ir/schedule.cpp
  ir/stage_code.cpp
  ir/transcendental.cpp
)
set_source_files_properties(${compiler_sources} TARGET_DIRECTORY glfathom_raster PROPERTIES COMPILE_OPTIONS -Og)

target_sources(glfathom_raster PRIVATE
  ${compiler_sources}
  matrix.cpp
  pipeline.cpp
  ir/constants.cpp
  ir/graph.cpp
  run/kernels.cpp
  run/machine.cpp
  run/scalar_functions.cpp
  run/stages.cpp
  run/vertex_fetch.cpp
)
