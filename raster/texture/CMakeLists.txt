target_sources(glfathom_raster PRIVATE compressed.cpp etc.cpp filter.cpp lookup.cpp planar_lookup.cpp s3tc.cpp texture.cpp)
