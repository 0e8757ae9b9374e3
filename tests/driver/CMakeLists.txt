glfathom_test(driver_tests
  SOURCES device_test.cpp objects_test.cpp session_test.cpp
  LIBRARIES glfathom_device_choice glfathom_driver_client glfathom_test_support)
add_dependencies(driver_tests glfathom)
