find_package(Qt6 REQUIRED COMPONENTS Gui)
foreach(package IN ITEMS egl epoxy gl glfw3 glut glx opengl sdl2 waffle-1 x11)
  pkg_check_modules(reach_${package} REQUIRED QUIET IMPORTED_TARGET ${package})
endforeach()

add_executable(capture_subject subject/main.cpp subject/memory.cpp subject/processes.cpp subject/state.cpp)
target_compile_options(capture_subject PRIVATE -O0)
target_include_directories(capture_subject PRIVATE "${PROJECT_SOURCE_DIR}")
target_link_libraries(capture_subject PRIVATE PkgConfig::reach_egl PkgConfig::reach_gl PkgConfig::reach_x11 Threads::Threads)

glfathom_test(capture_tests
  SOURCES captured.cpp memory_test.cpp process_test.cpp state_test.cpp
  LIBRARIES glfathom_format glfathom_test_support)
glfathom_compile_in_batches(capture_tests)
add_dependencies(capture_tests capture_subject glfathom)

# reach_program(NAME SOURCE PACKAGE...) builds a program that reaches GL through those packages.
function(reach_program name source)
  list(TRANSFORM ARGN PREPEND PkgConfig::reach_)
  add_executable(reach_${name} reach/${source})
  target_compile_options(reach_${name} PRIVATE -O0)
  target_link_libraries(reach_${name} PRIVATE ${ARGN})
  add_dependencies(capture_tests reach_${name})
endfunction()

reach_program(epoxy linked.c epoxy x11)
target_compile_definitions(reach_epoxy PRIVATE WITH_EPOXY)
reach_program(glfw glfw.c glfw3)
reach_program(glut glut.c glut gl)
reach_program(glvnd linked.c glx opengl x11)
reach_program(libgl linked.c gl x11)
reach_program(qt qt.cpp)
target_link_libraries(reach_qt PRIVATE Qt6::Gui)
reach_program(sdl sdl.c sdl2)
reach_program(waffle waffle.c waffle-1)

reach_program(loader loader.c x11)
set_target_properties(reach_loader PROPERTIES BUILD_RPATH "$ORIGIN")
add_library(reach_plugin MODULE reach/linked.c)
target_link_libraries(reach_plugin PRIVATE PkgConfig::reach_gl PkgConfig::reach_x11)
add_dependencies(reach_loader reach_plugin)
