find_package(GTest REQUIRED)
include(GoogleTest)

# One folder below the build root, like bin/, so that tests find the programs as the product does.
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}/test-bin")
set(CMAKE_LIBRARY_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}/test-bin")

# glfathom_test(NAME SOURCES a.cpp... LIBRARIES target...) builds one GoogleTest suite.
function(glfathom_test name)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" "" "SOURCES;LIBRARIES")
  add_executable(${name} ${arg_SOURCES})
  # Tests spend their time in the code under test, and compile several times faster this way.
  target_compile_options(${name} PRIVATE -O0)
  target_include_directories(${name} PRIVATE "${PROJECT_SOURCE_DIR}")
  target_link_libraries(${name} PRIVATE ${arg_LIBRARIES} GTest::gtest_main)
  gtest_discover_tests(${name} DISCOVERY_MODE PRE_TEST DISCOVERY_TIMEOUT 60 NO_PRETTY_VALUES)
endfunction()

add_subdirectory(support)
add_subdirectory(benchmarks)
add_subdirectory(capture)
add_subdirectory(choices)
add_subdirectory(conformance)
add_subdirectory(driver)
add_subdirectory(format)
add_subdirectory(fuzz)
add_subdirectory(import)
add_subdirectory(inspector)
add_subdirectory(product)
add_subdirectory(programs)
add_subdirectory(properties)
add_subdirectory(raster)
add_subdirectory(replay)
add_subdirectory(shader)
