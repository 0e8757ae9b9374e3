# find_package(glfathom) gives the imported program glfathom::glfathom, and this function:
#
#   glfathom_add_tests(TRACES file-or-folder... [BASELINES folder] [PREFIX text] [OPTIONS argument...])
#
# It registers one CTest test for each trace, which runs `glfathom check` on it. Relative paths start at
# the current source folder.

if(NOT TARGET glfathom::glfathom)
  get_filename_component(glfathom_prefix "${CMAKE_CURRENT_LIST_DIR}/../../.." ABSOLUTE)
  add_executable(glfathom::glfathom IMPORTED GLOBAL)
  set_target_properties(glfathom::glfathom PROPERTIES IMPORTED_LOCATION "${glfathom_prefix}/bin/glfathom")
  unset(glfathom_prefix)
endif()

function(glfathom_add_tests)
  cmake_parse_arguments(PARSE_ARGV 0 arg "" "BASELINES;PREFIX" "TRACES;OPTIONS")
  if(NOT arg_TRACES OR arg_UNPARSED_ARGUMENTS)
    message(FATAL_ERROR "glfathom_add_tests takes TRACES, and optionally BASELINES, PREFIX and OPTIONS")
  endif()
  if(NOT DEFINED arg_PREFIX)
    set(arg_PREFIX "glfathom.")
  endif()
  foreach(given IN LISTS arg_TRACES)
    get_filename_component(path "${given}" ABSOLUTE)
    if(IS_DIRECTORY "${path}")
      set(root "${path}")
      file(GLOB_RECURSE traces CONFIGURE_DEPENDS "${path}/*.glft")
      if(NOT traces)
        message(FATAL_ERROR "glfathom_add_tests: there is no .glft file in ${path}")
      endif()
    else()
      get_filename_component(root "${path}" DIRECTORY)
      set(traces "${path}")
    endif()
    foreach(trace IN LISTS traces)
      set(baselines)
      if(arg_BASELINES)
        # The same place that `glfathom check FOLDER --baselines` uses.
        get_filename_component(folder "${arg_BASELINES}" ABSOLUTE)
        file(RELATIVE_PATH below "${root}" "${trace}")
        get_filename_component(folder "${folder}/${below}" DIRECTORY)
        set(baselines --baselines "${folder}")
      endif()
      file(RELATIVE_PATH name "${CMAKE_CURRENT_SOURCE_DIR}" "${trace}")
      # CTest does the sharding, so a scheduler's variables must not do it again.
      add_test(NAME "${arg_PREFIX}${name}" COMMAND glfathom::glfathom check "${trace}" --shard 1/1 ${baselines} ${arg_OPTIONS})
    endforeach()
  endforeach()
endfunction()
