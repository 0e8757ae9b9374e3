add_library(glfathom_texture OBJECT astc.cpp bptc.cpp compressed.cpp conversions.cpp etc.cpp image.cpp lookup.cpp
  packed_texel.cpp s3tc.cpp sampler.cpp texture.cpp)
target_include_directories(glfathom_texture PRIVATE "${PROJECT_SOURCE_DIR}")
target_compile_definitions(glfathom_texture PRIVATE "${highway_targets}")
target_compile_options(glfathom_texture PRIVATE ${vectorizing_options})
target_link_libraries(glfathom_texture PRIVATE astcenc::astcenc hwy::hwy)
glfathom_compile_in_batches(glfathom_texture sampler.cpp)
target_sources(glfathom_raster PRIVATE $<TARGET_OBJECTS:glfathom_texture>)
