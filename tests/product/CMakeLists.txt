# The product as users meet it: their files, the installation and the manual. Debian's own Python has the
# modules of scripts/packages.txt.
foreach(suite IN ITEMS files installation manual memory outputs)
  add_test(NAME Product.${suite} COMMAND /usr/bin/python3 -B "${CMAKE_CURRENT_SOURCE_DIR}/${suite}_test.py")
  set_tests_properties(Product.${suite} PROPERTIES ENVIRONMENT "BUILD_FOLDER=${PROJECT_BINARY_DIR}")
endforeach()
