glfathom_generate(
  SCRIPT generator/generate_tables.py
  FOLDER format/registry
  OUTPUTS function_ids.h gl_constants.h function_table.inc enum_table.inc
  RESULT tables)
# For targets that need the generated headers without linking this library.
add_custom_target(glfathom_registry_tables DEPENDS ${tables})

set(schema "${GLFATHOM_GENERATED_DIR}/format/trace.capnp")
add_custom_command(
  OUTPUT "${schema}.h" "${schema}.c++"
  COMMAND "${CAPNP_PROGRAM}" compile "-oc++:${GLFATHOM_GENERATED_DIR}" "--src-prefix=${PROJECT_SOURCE_DIR}"
          "${CMAKE_CURRENT_SOURCE_DIR}/trace.capnp"
  DEPENDS trace.capnp
  VERBATIM)

glfathom_library(glfathom_format
  "${schema}.c++"
  call.cpp
  call_block.cpp
  call_builder.cpp
  call_text.cpp
  data_sizes.cpp
  file/blob_reader.cpp
  file/blob_writer.cpp
  file/choice_records.cpp
  file/chunk_decoder.cpp
  file/chunk_encoder.cpp
  file/columns.cpp
  file/compressor.cpp
  file/event_records.cpp
  file/filters.cpp
  file/frames.cpp
  file/layout.cpp
  file/records.cpp
  installation.cpp
  output_file.cpp
  registry/enums.cpp
  registry/functions.cpp
  trace.cpp
  trace_writer.cpp)
glfathom_compile_in_batches(glfathom_format "${schema}.c++" data_sizes.cpp)
set_target_properties(glfathom_format PROPERTIES UNITY_BUILD_BATCH_SIZE 0)
# The loops over columns become vector code only at this level.
target_compile_options(glfathom_format PRIVATE $<$<CONFIG:Release>:-O3>)
add_dependencies(glfathom_format glfathom_registry_tables)
target_link_libraries(glfathom_format PRIVATE PkgConfig::capnp PkgConfig::zstd PkgConfig::xxhash fmt::fmt)

add_subdirectory(import)
