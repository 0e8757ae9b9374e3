target_sources(glfathom_raster PRIVATE matrix.cpp)
