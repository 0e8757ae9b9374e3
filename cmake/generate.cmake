# Runs the Python generators that turn the Khronos registry into source files.

# glfathom_generate(SCRIPT x.py FOLDER a/b OUTPUTS f.h... [DEPENDS y.py...] RESULT variable)
# The script can `import registry`, and takes that module's arguments. It writes OUTPUTS to FOLDER
# below the generated root; RESULT receives their paths.
function(glfathom_generate)
  cmake_parse_arguments(PARSE_ARGV 0 arg "" "SCRIPT;FOLDER;RESULT" "OUTPUTS;DEPENDS")
  set(folder "${GLFATHOM_GENERATED_DIR}/${arg_FOLDER}")
  set(library "${PROJECT_SOURCE_DIR}/format/generator")
  list(TRANSFORM arg_OUTPUTS PREPEND "${folder}/")
  add_custom_command(
    OUTPUT ${arg_OUTPUTS}
    COMMAND "${CMAKE_COMMAND}" -E env "PYTHONPATH=${library}" "${Python3_EXECUTABLE}" -B
            "${CMAKE_CURRENT_SOURCE_DIR}/${arg_SCRIPT}" --registry "${GLFATHOM_REGISTRY_DIR}"
            --egl "${GLFATHOM_EGL_DIR}" --output "${folder}"
    DEPENDS "${arg_SCRIPT}" ${arg_DEPENDS} "${library}/registry.py" "${GLFATHOM_REGISTRY_DIR}/gl.xml"
    VERBATIM)
  set(${arg_RESULT} ${arg_OUTPUTS} PARENT_SCOPE)
endfunction()
