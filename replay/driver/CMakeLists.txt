glfathom_generate(
  SCRIPT generate_dispatch.py
  FOLDER replay/driver
  OUTPUTS dispatch_table.inc gl_entries.h
  RESULT dispatch)

glfathom_library(glfathom_driver_protocol protocol.cpp)
target_link_libraries(glfathom_driver_protocol PUBLIC glfathom_replay_base)

glfathom_library(glfathom_device_choice device_choice.cpp)
target_link_libraries(glfathom_device_choice PUBLIC glfathom_replay_base PRIVATE fmt::fmt)

# It loads EGL at run time, so that a machine with no driver gets a sentence and not a linker's error.
add_executable(glfathom-driver
  ${dispatch}
  child/accumulation.cpp
  child/answers.cpp
  child/arguments.cpp
  child/buffers.cpp
  child/builds.cpp
  child/client_arrays.cpp
  child/context.cpp
  child/draw_extent.cpp
  child/egl.cpp
  child/egl_library.cpp
  child/executor.cpp
  child/framebuffer_reader.cpp
  child/front_buffers.cpp
  child/gl.cpp
  child/main.cpp
  child/pbuffer_tools.cpp
  child/plan.cpp
  child/pointer_rules.cpp
  child/programs.cpp
  child/refusals.cpp
  child/replayer.cpp
  child/split_lists.cpp
  child/stepper.cpp
  child/subroutines.cpp
  child/what_if.cpp
  child/windows.cpp
  child/work_limits.cpp)
glfathom_compile_in_batches(glfathom-driver child/egl.cpp child/egl_library.cpp)
target_link_libraries(glfathom-driver PRIVATE
  glfathom_device_choice glfathom_driver_protocol fmt::fmt Threads::Threads ${CMAKE_DL_LIBS})

glfathom_library(glfathom_driver_client driver_replay.cpp)
target_link_libraries(glfathom_driver_client PUBLIC glfathom_replay_base PRIVATE glfathom_driver_protocol fmt::fmt)
add_dependencies(glfathom_driver_client glfathom-driver)
