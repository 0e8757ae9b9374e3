glfathom_test(import_tests
  SOURCES import_test.cpp
  LIBRARIES glfathom_driver_client glfathom_import glfathom_test_support)
add_dependencies(import_tests glfathom)
