find_package(TBB REQUIRED)
pkg_check_modules(highway REQUIRED IMPORTED_TARGET libhwy)

set(sources
  buffers.cpp
  renderer.cpp
  geometry/assembly.cpp
  geometry/clipper.cpp
  geometry/geometry_worker.cpp
  geometry/lines.cpp
  geometry/points.cpp
  geometry/polygons.cpp
  geometry/primitive_stage.cpp
  geometry/shape_bins.cpp
  geometry/shape_writer.cpp
  queue/draw_plan.cpp
  queue/executor.cpp
  queue/work_queue.cpp
  simd/block_kernels.cpp
  simd/geometry_kernels.cpp
  simd/group_kernels.cpp
  simd/shape_kernels.cpp
  tiles/comparison.cpp
  tiles/coverage.cpp
  tiles/fragment_stage.cpp
  tiles/sample_tests.cpp
  tiles/tile_access.cpp
  tiles/tile_worker.cpp)
glfathom_library(glfathom_raster ${sources})
target_link_libraries(glfathom_raster PRIVATE PkgConfig::highway TBB::tbb)
set_source_files_properties(${sources} PROPERTIES COMPILE_OPTIONS "$<$<CONFIG:Release>:-O3>;-fno-math-errno")
# Kernels are built for SSE4, AVX2, AVX-512 and no SIMD at all. More would only add compile time.
target_compile_definitions(glfathom_raster PRIVATE "HWY_DISABLED_TARGETS=(HWY_SSSE3|HWY_AVX3_DL)")

add_subdirectory(shader)
add_subdirectory(texture)
