find_package(TBB REQUIRED)
pkg_check_modules(highway REQUIRED IMPORTED_TARGET libhwy)

glfathom_library(glfathom_raster draw.cpp)
target_link_libraries(glfathom_raster PRIVATE PkgConfig::highway TBB::tbb fmt::fmt)

add_subdirectory(shader)
add_subdirectory(texture)
