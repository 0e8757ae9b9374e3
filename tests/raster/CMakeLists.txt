find_package(OpenGL REQUIRED COMPONENTS OpenGL EGL)
pkg_check_modules(highway REQUIRED IMPORTED_TARGET libhwy)

glfathom_test(raster_test
  SOURCES agreement_test.cpp driver.cpp invariants_test.cpp rules_test.cpp scene.cpp
  LIBRARIES glfathom_raster OpenGL::EGL OpenGL::OpenGL PkgConfig::highway)
glfathom_compile_in_batches(raster_test driver.cpp)
