# The Debian packages that CPack makes. The command is apart from the inspector, so a CI image needs no Qt.

set(GLFATHOM_MAINTAINER "The glfathom authors <glfathom@example.invalid>" CACHE STRING
    "The name and address of whoever hands out the Debian packages")

set(CPACK_GENERATOR DEB)
set(CPACK_SOURCE_GENERATOR "")
set(CPACK_VERBATIM_VARIABLES ON)
set(CPACK_STRIP_FILES ON)
set(CPACK_PACKAGE_DIRECTORY "${PROJECT_BINARY_DIR}/packages")
set(CPACK_PACKAGE_CONTACT "${GLFATHOM_MAINTAINER}")
set(CPACK_PACKAGE_DESCRIPTION_SUMMARY "OpenGL capture, replay and depth-test debugger")
set(CPACK_INSTALL_DEFAULT_DIRECTORY_PERMISSIONS
    OWNER_READ OWNER_WRITE OWNER_EXECUTE GROUP_READ GROUP_EXECUTE WORLD_READ WORLD_EXECUTE)
set(CPACK_DEB_COMPONENT_INSTALL ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_COMPRESSION_TYPE xz)
set(CPACK_DEBIAN_PACKAGE_SECTION devel)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)

set(CPACK_DEBIAN_CLI_PACKAGE_NAME glfathom)
# Loaded only for --driver and --color, and for the labels of images.
set(CPACK_DEBIAN_CLI_PACKAGE_RECOMMENDS "libegl1, libgl1-mesa-dri, fonts-dejavu-core")
set(CPACK_DEBIAN_CLI_PACKAGE_SUGGESTS "glfathom-inspector, xvfb")
set(CPACK_DEBIAN_CLI_DESCRIPTION
"glfathom records a program's OpenGL calls, replays them through its own
software depth pipeline, and shows why each fragment passed or failed the
depth test. It also checks traces against baselines, with no GPU or display.

This package has the command and the capture library.")

set(CPACK_DEBIAN_INSPECTOR_PACKAGE_NAME glfathom-inspector)
set(CPACK_DEBIAN_INSPECTOR_PACKAGE_DEPENDS "glfathom (= ${PROJECT_VERSION})")
# The X11 and offscreen platform plugins come with Qt's own library.
set(CPACK_DEBIAN_INSPECTOR_PACKAGE_RECOMMENDS "qt6-wayland")
set(CPACK_DEBIAN_INSPECTOR_DESCRIPTION
"The inspector steps through the draws of a trace, and shows each one under
the eight depth functions, with its state and the history of any pixel.

This package has the window that 'glfathom inspect' opens.")

# These libraries are compiled into the programs, so their notices travel with them.
file(READ "${PROJECT_SOURCE_DIR}/LICENSE" notices)
foreach(library IN ITEMS libcli11-dev nlohmann-json3-dev spirv-tools)
  if(EXISTS "/usr/share/doc/${library}/copyright")
    file(READ "/usr/share/doc/${library}/copyright" notice)
    string(APPEND notices "\n\nThe programs contain code from ${library}, under these terms:\n\n${notice}")
  endif()
endforeach()
file(WRITE "${made}/copyright" "${notices}")

# Debian wants a change log in each package. gzip leaves the time out, and CMake's own archiver does not.
string(TIMESTAMP now "%a, %d %b %Y %H:%M:%S +0000" UTC)
file(WRITE "${made}/changelog" "glfathom (${PROJECT_VERSION}) unstable; urgency=medium\n\n"
     "  * Built from the sources of glfathom ${PROJECT_VERSION}.\n\n -- ${GLFATHOM_MAINTAINER}  ${now}\n")
execute_process(COMMAND gzip -9nf "${made}/changelog" COMMAND_ERROR_IS_FATAL ANY)

set(debian_files "${made}/copyright" "${made}/changelog.gz")
install(FILES ${debian_files} DESTINATION share/doc/glfathom COMPONENT cli EXCLUDE_FROM_ALL)
if(GLFATHOM_INSPECTOR)
  install(FILES ${debian_files} DESTINATION share/doc/glfathom-inspector COMPONENT inspector EXCLUDE_FROM_ALL)
endif()

include(CPack)
