glfathom_generate(
  SCRIPT generator/generate_wrappers.py
  FOLDER capture
  OUTPUTS wrappers.cpp hooks.cpp incomplete_functions.txt
  DEPENDS generator/hooks.txt generator/limits.py generator/pointer_rules.txt generator/rules.py
  RESULT generated)

# The preloaded library. It needs only the C library, so it meets none of the program's own libraries.
add_library(glfathom-capture MODULE
  ${generated}
  ../format/data_sizes.cpp
  library/choices/block_layouts.cpp
  library/choices/call_errors.cpp
  library/choices/compressed_images.cpp
  library/choices/framebuffer_status.cpp
  library/choices/image_formats.cpp
  library/choices/offset_units.cpp
  library/choices/own_context.cpp
  library/choices/own_egl_context.cpp
  library/choices/own_glx_context.cpp
  library/choices/program_interface.cpp
  library/core/call.cpp
  library/core/entry_points.cpp
  library/core/process.cpp
  library/core/recorder_launch.cpp
  library/core/ring_writer.cpp
  library/core/symbols.cpp
  library/data/arguments.cpp
  library/data/array_state.cpp
  library/data/bound_buffers.cpp
  library/data/client_arrays.cpp
  library/data/counts.cpp
  library/data/images.cpp
  library/data/mapping_changes.cpp
  library/data/mappings.cpp
  library/data/memory.cpp
  library/data/persistent_writes.cpp
  library/data/programs.cpp
  library/data/shader_buffers.cpp
  library/data/write_watch.cpp
  library/state/context_facts.cpp
  library/state/contexts.cpp
  library/state/egl_surfaces.cpp
  library/state/fixed_clock.cpp
  library/state/frames.cpp
  library/state/glx_surfaces.cpp
  library/state/own_calls.cpp
  library/state/snapshots.cpp
  library/state/surfaces.cpp
  library/state/time_functions.cpp)
glfathom_compile_in_batches(glfathom-capture ../format/data_sizes.cpp library/choices/own_glx_context.cpp
  library/data/mapping_changes.cpp library/state/time_functions.cpp)
add_dependencies(glfathom-capture glfathom_registry_tables)
target_include_directories(glfathom-capture PRIVATE "${PROJECT_SOURCE_DIR}")
target_include_directories(glfathom-capture SYSTEM PRIVATE "${GLFATHOM_GENERATED_DIR}")
target_compile_definitions(glfathom-capture PRIVATE GL_GLEXT_PROTOTYPES)
target_compile_options(glfathom-capture PRIVATE -fno-exceptions -ftls-model=initial-exec -fvisibility=hidden)
set(exports "${CMAKE_CURRENT_SOURCE_DIR}/library/exports.map")
target_link_options(glfathom-capture PRIVATE
  -static-libstdc++ -static-libgcc
  "LINKER:--version-script=${exports},-Bsymbolic,--gc-sections,-z,defs,-z,nodelete")
set_target_properties(glfathom-capture PROPERTIES LINK_DEPENDS "${exports}")
set_source_files_properties(library/core/entry_points.cpp PROPERTIES COMPILE_OPTIONS -O2)
set_source_files_properties("${GLFATHOM_GENERATED_DIR}/capture/hooks.cpp" PROPERTIES COMPILE_OPTIONS "-O1;-Wno-narrowing")
set_source_files_properties("${GLFATHOM_GENERATED_DIR}/capture/wrappers.cpp" PROPERTIES
  COMPILE_OPTIONS "-O1;-foptimize-sibling-calls")

add_executable(glfathom-recorder
  recorder/assembler.cpp
  recorder/main.cpp
  recorder/open_call.cpp
  recorder/output.cpp
  recorder/session_link.cpp)
glfathom_compile_in_batches(glfathom-recorder)
target_link_libraries(glfathom-recorder PRIVATE glfathom_format Threads::Threads)

glfathom_library(glfathom_capture_session launch.cpp session.cpp)
target_link_libraries(glfathom_capture_session PRIVATE glfathom_format)
add_dependencies(glfathom_capture_session glfathom-capture glfathom-recorder)
