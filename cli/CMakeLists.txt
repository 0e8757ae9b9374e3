find_package(CLI11 REQUIRED)
find_package(nlohmann_json REQUIRED)

add_executable(glfathom
  command_line.cpp
  commands/capture.cpp
  commands/dump.cpp
  commands/import.cpp
  input.cpp
  json.cpp
  main.cpp)
target_compile_definitions(glfathom PRIVATE GLFATHOM_VERSION="${PROJECT_VERSION}")
target_link_libraries(glfathom PRIVATE
  CLI11::CLI11
  fmt::fmt
  glfathom_capture_session
  glfathom_import
  glfathom_replay_base
  nlohmann_json::nlohmann_json)
# Parsing a few arguments is not worth the half minute that optimising CLI11 takes.
set_source_files_properties(command_line.cpp PROPERTIES COMPILE_OPTIONS -O0)
