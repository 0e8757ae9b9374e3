find_package(nlohmann_json REQUIRED)
find_package(rapidcheck REQUIRED)

glfathom_test(choices_test
  SOURCES contradictions_test.cpp older_traces_test.cpp recorded_choices_test.cpp rewriting.cpp
  LIBRARIES glfathom_driver_client glfathom_replay glfathom_test_support nlohmann_json::nlohmann_json rapidcheck)
glfathom_compile_in_batches(choices_test)
add_dependencies(choices_test glfathom replay_programs)
