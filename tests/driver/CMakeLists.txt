glfathom_test(driver_tests
  SOURCES device_test.cpp indices_test.cpp objects_test.cpp refusals_test.cpp session_test.cpp
          window_buffers_test.cpp
  LIBRARIES glfathom_device_choice glfathom_driver_client glfathom_test_support GTest::gmock)
add_dependencies(driver_tests glfathom)
