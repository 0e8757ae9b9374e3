find_package(rapidcheck REQUIRED)

glfathom_test(property_tests
  SOURCES ../raster/scene.cpp raster_test.cpp seeking_test.cpp trace_test.cpp
  LIBRARIES glfathom_driver_client glfathom_fuzzing rapidcheck)
glfathom_compile_in_batches(property_tests)
