cmake_minimum_required(VERSION 3.25)

set(CMAKE_CXX_FLAGS_RELEASE "-O2 -DNDEBUG" CACHE STRING "")
set(CMAKE_C_FLAGS_RELEASE "-O2 -DNDEBUG" CACHE STRING "")
project(glfathom VERSION 0.1.0 LANGUAGES C CXX)

include(cmake/toolchain.cmake)
include(cmake/generate.cmake)
include(CTest)

add_subdirectory(format)
add_subdirectory(capture)
add_subdirectory(raster)
add_subdirectory(replay)
add_subdirectory(cli)
add_subdirectory(inspector_gui)
if(BUILD_TESTING)
  add_subdirectory(tests)
endif()
