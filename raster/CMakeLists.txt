glfathom_library(glfathom_raster
  buffers.cpp
  feedback.cpp
  renderer.cpp
  color/advanced_blend.cpp
  color/format.cpp
  color/kernels.cpp
  color/transfer.cpp
  color/writer.cpp
  geometry/assembly.cpp
  geometry/clipper.cpp
  geometry/geometry_worker.cpp
  geometry/lines.cpp
  geometry/points.cpp
  geometry/polygons.cpp
  geometry/primitive_stage.cpp
  geometry/shape_bins.cpp
  geometry/shape_writer.cpp
  geometry/tessellator.cpp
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
  tiles/hidden_surfaces.cpp
  tiles/sample_tests.cpp
  tiles/tile_access.cpp
  tiles/tile_worker.cpp)
target_link_libraries(glfathom_raster PRIVATE astcenc::astcenc hwy::hwy TBB::tbb)
# With no traps to keep, the compiler may turn a loop with comparisons into SIMD code. No result changes.
set(vectorizing_options $<$<CONFIG:Release>:-O3> -fno-math-errno -fno-trapping-math)
target_compile_options(glfathom_raster PRIVATE ${vectorizing_options})
# Highway compiles each of these once for each instruction set, by including it again.
glfathom_compile_in_batches(glfathom_raster color/kernels.cpp
  simd/block_kernels.cpp simd/geometry_kernels.cpp simd/group_kernels.cpp simd/shape_kernels.cpp)
# Kernels are built for SSE4, AVX2, AVX-512 and no SIMD at all. More would only add compile time.
set(highway_targets "HWY_DISABLED_TARGETS=(HWY_SSSE3|HWY_AVX3_DL)")
target_compile_definitions(glfathom_raster PRIVATE "${highway_targets}")

add_subdirectory(shader)
add_subdirectory(texture)
