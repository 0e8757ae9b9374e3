glfathom_generate(
  SCRIPT generate_constants.py
  FOLDER format/import
  OUTPUTS window_constants.h
  RESULT constants)

glfathom_library(glfathom_import
  ${constants}
  announcements.cpp
  backlog.cpp
  buffer_mappings.cpp
  byte_stream.cpp
  call_converter.cpp
  client_arrays.cpp
  driver_answers.cpp
  import.cpp
  other_kinds.cpp
  parser.cpp
  pixel_formats.cpp
  size_clues.cpp
  translator.cpp
  window_size.cpp
  window_system.cpp)
target_compile_definitions(glfathom_import PRIVATE ZLIB_CONST)
target_link_libraries(glfathom_import PUBLIC glfathom_format PRIVATE PkgConfig::brotli Snappy::snappy ZLIB::ZLIB PkgConfig::zstd fmt::fmt)
glfathom_compile_in_batches(glfathom_import)
