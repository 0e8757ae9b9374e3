find_package(OpenGL REQUIRED COMPONENTS OpenGL EGL)
find_package(glfw3 REQUIRED)

# Programs for the real apitrace to record.
add_executable(block_by_index programs/block_by_index.cpp)
add_executable(window_plugin_host programs/plugin_host.cpp)
add_library(window_plugin MODULE programs/window_plugin.cpp)
foreach(name block_by_index window_plugin)
  target_include_directories(${name} PRIVATE "${PROJECT_SOURCE_DIR}")
  target_link_libraries(${name} PRIVATE OpenGL::EGL GL)
endforeach()
target_link_libraries(window_plugin PRIVATE glfw X11)
target_link_libraries(window_plugin_host PRIVATE ${CMAKE_DL_LIBS})

glfathom_test(import_tests
  SOURCES import_test.cpp inference_test.cpp
  LIBRARIES glfathom_driver_client glfathom_import glfathom_test_support fmt::fmt)
add_dependencies(import_tests glfathom block_by_index window_plugin window_plugin_host)
