glfathom_test(driver_tests
  SOURCES objects_test.cpp session_test.cpp
  LIBRARIES glfathom_driver_client glfathom_test_support)
