target_sources(glfathom_raster PRIVATE compressed.cpp etc.cpp filter.cpp lookup.cpp s3tc.cpp texture.cpp)
