# The programs find each other and the capture library from their own place, so any prefix works.

install(TARGETS glfathom glfathom-driver glfathom-recorder glfathom-capture
        RUNTIME DESTINATION bin COMPONENT cli
        LIBRARY DESTINATION lib COMPONENT cli)
install(FILES format/trace.capnp DESTINATION share/glfathom COMPONENT cli)
install(FILES cmake/glfathom-config.cmake DESTINATION share/cmake/glfathom COMPONENT cli)
install(TARGETS glfathom-inspector RUNTIME DESTINATION bin COMPONENT inspector)
