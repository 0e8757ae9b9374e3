cmake_minimum_required(VERSION 3.25)

set(CMAKE_CXX_FLAGS_RELEASE "-O2 -DNDEBUG" CACHE STRING "")
set(CMAKE_C_FLAGS_RELEASE "-O2 -DNDEBUG" CACHE STRING "")
project(glfathom VERSION 0.1.0 LANGUAGES C CXX)

option(GLFATHOM_INSPECTOR "Build the inspector, which needs Qt 6" ON)

include(cmake/dependencies.cmake)
include(cmake/toolchain.cmake)
include(cmake/sanitizers.cmake)
include(cmake/generate.cmake)
include(CTest)

add_subdirectory(format)
add_subdirectory(capture)
add_subdirectory(raster)
add_subdirectory(replay)
add_subdirectory(cli)
if(GLFATHOM_INSPECTOR)
  add_subdirectory(inspector_gui)
endif()
add_subdirectory(packaging)
# The tests need Qt too.
if(BUILD_TESTING AND GLFATHOM_INSPECTOR)
  add_subdirectory(tests)
endif()
