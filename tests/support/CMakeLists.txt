glfathom_library(glfathom_test_support process.cpp)
target_compile_definitions(glfathom_test_support PRIVATE
  GLFATHOM_BUILD_DIR="${PROJECT_BINARY_DIR}"
  GLFATHOM_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
