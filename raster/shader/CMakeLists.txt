# Debian's CMake package for glslang also insists on its command-line tools, so name the archives.
foreach(archive glslang MachineIndependent GenericCodeGen OGLCompiler OSDependent glslang-default-resource-limits)
  find_library(GLSLANG_${archive} ${archive} REQUIRED)
  target_link_libraries(glfathom_raster PRIVATE "${GLSLANG_${archive}}")
endforeach()
target_link_libraries(glfathom_raster PRIVATE Threads::Threads)

# These run once for a program, so they are built for compile time rather than speed.
add_library(glfathom_shader_compiler OBJECT
  assembly.cpp
  program.cpp
  fixed/fragment.cpp
  fixed/state_values.cpp
  fixed/vertex.cpp
  glsl/bit_operations.cpp
  glsl/block_layout.cpp
  glsl/expressions.cpp
  glsl/flow.cpp
  glsl/operations.cpp
  glsl/place.cpp
  glsl/ports.cpp
  glsl/reflection.cpp
  glsl/source.cpp
  glsl/source_limits.cpp
  glsl/statements.cpp
  glsl/subroutines.cpp
  glsl/texture_functions.cpp
  glsl/type.cpp
  glsl/unit.cpp
  glsl/variables.cpp
  ir/fragment_facts.cpp
  ir/number.cpp
  ir/precision.cpp
  ir/schedule.cpp
  ir/stage_code.cpp
  ir/transcendental.cpp)
target_compile_options(glfathom_shader_compiler PRIVATE -Og)
glfathom_compile_in_batches(glfathom_shader_compiler)

add_library(glfathom_shader_runner OBJECT
  matrix.cpp
  pipeline.cpp
  ir/constants.cpp
  ir/graph.cpp
  run/kernels.cpp
  run/machine.cpp
  run/scalar_functions.cpp
  run/stages.cpp
  run/vertex_fetch.cpp)
target_compile_definitions(glfathom_shader_runner PRIVATE "${highway_targets}")
target_link_libraries(glfathom_shader_runner PRIVATE PkgConfig::highway)
glfathom_compile_in_batches(glfathom_shader_runner run/kernels.cpp)

foreach(part glfathom_shader_compiler glfathom_shader_runner)
  target_include_directories(${part} PRIVATE "${PROJECT_SOURCE_DIR}")
  target_sources(glfathom_raster PRIVATE $<TARGET_OBJECTS:${part}>)
endforeach()
