# Builds under the sanitizers that GLFATHOM_SANITIZE lists, as -fsanitize takes them. See docs/limits.md.

set(GLFATHOM_SANITIZE "" CACHE STRING "Sanitizers to build with, such as address,undefined")
if(NOT GLFATHOM_SANITIZE)
  return()
endif()

set(sanitized "$<NOT:$<BOOL:$<TARGET_PROPERTY:GLFATHOM_UNSANITIZED>>>")
add_compile_options("$<${sanitized}:-fsanitize=${GLFATHOM_SANITIZE};-fno-omit-frame-pointer>")
add_link_options("$<${sanitized}:-fsanitize=${GLFATHOM_SANITIZE}>")
# A sanitizer cannot see an index that leaves a span or vector but stays in its allocation.
add_compile_definitions("$<${sanitized}:_GLIBCXX_ASSERTIONS>")

function(glfathom_adjust_sanitizers)
  # A sanitizer's runtime must be part of the executable, and the preloaded library goes into other people's.
  # The GL programs that the tests capture stand in for those.
  set_target_properties(glfathom-capture PROPERTIES GLFATHOM_UNSANITIZED ON)
  if(BUILD_TESTING)
    foreach(folder IN ITEMS benchmarks capture programs)
      get_directory_property(programs DIRECTORY "${PROJECT_SOURCE_DIR}/tests/${folder}" BUILDSYSTEM_TARGETS)
      list(FILTER programs EXCLUDE REGEX "_(tests?|benchmark)$")
      set_target_properties(${programs} PROPERTIES GLFATHOM_UNSANITIZED ON)
    endforeach()
  endif()
  if(GLFATHOM_SANITIZE MATCHES "thread")
    target_include_directories(glfathom_raster BEFORE PRIVATE "${PROJECT_SOURCE_DIR}/tests/support/plain_threads")
  endif()
  # Tracing each comparison in the loops over pixels would take most of a fuzzer's time, and guide it nowhere.
  if(GLFATHOM_SANITIZE MATCHES "fuzzer")
    target_compile_options(glfathom_raster PRIVATE -fno-sanitize-coverage=trace-cmp)
  endif()
  # With a check on the address of every vector, and for every instruction set, each file of kernels takes
  # minutes to compile. They keep the checks on memory and arithmetic, for AVX2 and for no SIMD at all.
  file(GLOB_RECURSE kernels "${PROJECT_SOURCE_DIR}/raster/*kernels.cpp")
  set(lighter
    -fno-sanitize=alignment,null,object-size,pointer-overflow,vptr,fuzzer-no-link
    -UHWY_DISABLED_TARGETS "-DHWY_DISABLED_TARGETS=(HWY_SSSE3|HWY_SSE4|HWY_AVX3|HWY_AVX3_DL)")
  set_property(SOURCE ${kernels} TARGET_DIRECTORY glfathom_raster glfathom_shader_runner
    APPEND PROPERTY COMPILE_OPTIONS ${lighter})
endfunction()
cmake_language(DEFER CALL glfathom_adjust_sanitizers)
