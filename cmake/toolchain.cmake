# Settings that every target shares, and the helper that declares a folder's library.

if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "" FORCE)
endif()

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}/bin")
set(CMAKE_LIBRARY_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}/lib")

find_program(CCACHE_PROGRAM ccache)
if(CCACHE_PROGRAM)
  set(CMAKE_C_COMPILER_LAUNCHER "${CCACHE_PROGRAM}")
  set(CMAKE_CXX_COMPILER_LAUNCHER "${CCACHE_PROGRAM}")
endif()

# A fused multiply-add rounds differently, and depth must be the same on every processor.
add_compile_options(-ffp-contract=off)
# Designated initializers leave out the members that keep their defaults.
add_compile_options(-Wall -Wextra -Wshadow -Wno-missing-field-initializers)

# Generated sources mirror the folder layout below this root. They are included as system headers,
# which keeps the linters on handwritten code.
set(GLFATHOM_GENERATED_DIR "${PROJECT_BINARY_DIR}/generated")
file(MAKE_DIRECTORY "${GLFATHOM_GENERATED_DIR}")

function(glfathom_library name)
  add_library(${name} STATIC ${ARGN})
  target_include_directories(${name} PUBLIC "${PROJECT_SOURCE_DIR}")
  target_include_directories(${name} SYSTEM PUBLIC "${GLFATHOM_GENERATED_DIR}")
endfunction()

# Most of a small file's compile and lint time goes on its headers, which a batch reads once. The
# price is that file-local names must differ within a target. Further arguments are sources to leave out.
option(GLFATHOM_BATCHES "Compile several source files at a time" ON)
function(glfathom_compile_in_batches name)
  set_target_properties(${name} PROPERTIES UNITY_BUILD ${GLFATHOM_BATCHES} UNITY_BUILD_BATCH_SIZE 14)
  if(ARGN)
    set_source_files_properties(${ARGN} TARGET_DIRECTORY ${name} PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
  endif()
endfunction()
