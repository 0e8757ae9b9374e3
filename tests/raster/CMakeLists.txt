find_package(OpenGL REQUIRED COMPONENTS OpenGL EGL)

glfathom_test(raster_test
  SOURCES agreement_test.cpp driver.cpp invariants_test.cpp rules_test.cpp scene.cpp
  LIBRARIES glfathom_raster glfathom_test_support OpenGL::EGL OpenGL::OpenGL hwy::hwy)
glfathom_compile_in_batches(raster_test driver.cpp)
