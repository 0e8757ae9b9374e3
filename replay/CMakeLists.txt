find_package(PNG REQUIRED)

# What both back ends share. The driver's child process links this and not the software pipeline.
glfathom_library(glfathom_replay_base
  image/image.cpp
  position.cpp)
target_link_libraries(glfathom_replay_base PUBLIC glfathom_format PRIVATE PNG::PNG fmt::fmt)

add_subdirectory(driver)
