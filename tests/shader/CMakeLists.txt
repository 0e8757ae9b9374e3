# Reads and runs piglit's .shader_test scripts. The unit tests write their own in the same language.
glfathom_library(shader_scripts piglit/canvas.cpp piglit/commands.cpp piglit/script.cpp piglit/textures.cpp)
target_link_libraries(shader_scripts PUBLIC glfathom_raster)
target_compile_options(shader_scripts PRIVATE -Og)

add_executable(shader_test_runner piglit/main.cpp)
target_link_libraries(shader_test_runner PRIVATE shader_scripts)
target_compile_options(shader_test_runner PRIVATE -O0)

find_package(OpenGL REQUIRED COMPONENTS OpenGL EGL)
glfathom_test(shader_tests
  SOURCES arithmetic_test.cpp block_layout_test.cpp driver.cpp fixed_function_test.cpp language_test.cpp pipeline_test.cpp texture_test.cpp
  LIBRARIES shader_scripts OpenGL::OpenGL OpenGL::EGL hwy::hwy)
