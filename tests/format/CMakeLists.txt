glfathom_test(format_test
  SOURCES choices_test.cpp coding_test.cpp registry_test.cpp trace_test.cpp
  LIBRARIES glfathom_format glfathom_test_support)
glfathom_compile_in_batches(format_test)
