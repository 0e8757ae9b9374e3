# The programs that scripts/bench times, bare and under each tool.
find_package(OpenGL REQUIRED COMPONENTS OpenGL EGL GLX)

add_executable(call_storm call_storm.c)
target_link_libraries(call_storm PRIVATE OpenGL::OpenGL OpenGL::GLX X11)

add_executable(depth_scenes depth_scenes.c)
target_link_libraries(depth_scenes PRIVATE OpenGL::OpenGL OpenGL::EGL m)

add_executable(persistent_ring persistent_ring.cpp)
target_include_directories(persistent_ring PRIVATE "${PROJECT_SOURCE_DIR}")
target_link_libraries(persistent_ring PRIVATE OpenGL::EGL GL)

add_executable(functions_benchmark EXCLUDE_FROM_ALL functions_benchmark.cpp)
target_link_libraries(functions_benchmark PRIVATE glfathom_replay)
