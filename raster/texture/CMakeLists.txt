add_library(glfathom_texture OBJECT compressed.cpp etc.cpp filter.cpp lookup.cpp packed_texel.cpp planar_lookup.cpp
  s3tc.cpp texture.cpp)
target_include_directories(glfathom_texture PRIVATE "${PROJECT_SOURCE_DIR}")
target_compile_definitions(glfathom_texture PRIVATE "${highway_targets}")
target_link_libraries(glfathom_texture PRIVATE hwy::hwy)
glfathom_compile_in_batches(glfathom_texture planar_lookup.cpp)
target_sources(glfathom_raster PRIVATE $<TARGET_OBJECTS:glfathom_texture>)
