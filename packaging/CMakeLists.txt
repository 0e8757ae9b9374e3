# What is installed, and where. The programs find each other from their own place, so any prefix works,
# and goes on working when it is moved.

set(help_files glfathom.1.gz glfathom-inspector.1.gz glfathom.bash)
add_custom_command(
  OUTPUT ${help_files}
  COMMAND "${Python3_EXECUTABLE}" -B "${CMAKE_CURRENT_SOURCE_DIR}/generate_help_files.py"
          "$<TARGET_FILE:glfathom>" "${CMAKE_CURRENT_BINARY_DIR}"
  DEPENDS glfathom generate_help_files.py glfathom.1.in glfathom.bash.in
  VERBATIM)
add_custom_target(installed_files ALL DEPENDS ${help_files})

# No release takes anything away, so any later version serves.
include(CMakePackageConfigHelpers)
write_basic_package_version_file(glfathom-config-version.cmake COMPATIBILITY AnyNewerVersion ARCH_INDEPENDENT)

set(made "${CMAKE_CURRENT_BINARY_DIR}")
set(CMAKE_INSTALL_DEFAULT_COMPONENT_NAME cli)
install(TARGETS glfathom DESTINATION bin)
install(TARGETS glfathom-capture glfathom-driver glfathom-recorder DESTINATION lib/glfathom)
install(FILES ../format/trace.capnp DESTINATION share/glfathom)
install(FILES glfathom-config.cmake "${made}/glfathom-config-version.cmake" DESTINATION share/cmake/glfathom)
install(FILES "${made}/glfathom.1.gz" DESTINATION share/man/man1)
install(FILES "${made}/glfathom.bash" DESTINATION share/bash-completion/completions RENAME glfathom)
install(FILES ../README.md ../LICENSE DESTINATION share/doc/glfathom)
install(DIRECTORY ../docs DESTINATION share/doc/glfathom)

if(GLFATHOM_INSPECTOR)
  add_dependencies(installed_files glfathom-inspector)
  set(CMAKE_INSTALL_DEFAULT_COMPONENT_NAME inspector)
  install(TARGETS glfathom-inspector DESTINATION bin)
  install(FILES "${made}/glfathom-inspector.1.gz" DESTINATION share/man/man1)
  install(FILES glfathom-inspector.desktop DESTINATION share/applications)
  install(FILES glfathom.xml DESTINATION share/mime/packages)
  install(FILES glfathom.svg DESTINATION share/icons/hicolor/scalable/apps)
  install(FILES glfathom.png DESTINATION share/icons/hicolor/128x128/apps)
endif()

include(debian.cmake)
