# These tests use the project as its users do: installed, and from outside the build.
set(prefix ${CMAKE_CURRENT_BINARY_DIR}/prefix)

function(add_project_test name)
  add_test(NAME project.${name} COMMAND ${BELLEVUE_PYTHON} -B ${ARGN}
           WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR})
  set(environment BELLEVUE_PREFIX=${prefix} BELLEVUE_LIBDIR=${CMAKE_INSTALL_LIBDIR}
                  CC=${CMAKE_C_COMPILER} CXX=${CMAKE_CXX_COMPILER})
  set_tests_properties(project.${name} PROPERTIES LABELS project ENVIRONMENT "${environment}")
  if(name STREQUAL install)
    set_tests_properties(project.${name} PROPERTIES FIXTURES_SETUP installed)
  else()
    set_tests_properties(project.${name} PROPERTIES FIXTURES_REQUIRED installed)
  endif()
endfunction()

add_project_test(install installed.py ${PROJECT_BINARY_DIR})
add_project_test(library -m unittest test_library)
add_project_test(decoder -m unittest test_decoder)
if(BELLEVUE_PYTHON_PACKAGE)
  add_project_test(python -m unittest test_python)
endif()
add_project_test(configuring -m unittest test_configuring)
add_project_test(layers -m unittest test_layers)
add_project_test(bd_rate -m unittest test_bd_rate)
if(BELLEVUE_TOOLS)
  add_project_test(samples -m unittest test_samples)
endif()
# The pages show every part of the project.
if(BELLEVUE_TOOLS AND TARGET bellevue_oiio)
  add_project_test(docs -m unittest test_docs)
endif()

# Built here too, for the compiler's warnings and clang-tidy.
add_library(library_example OBJECT ${PROJECT_SOURCE_DIR}/samples/library/round_trip.c
                                   release1/program.c decoding/digest.c)
target_link_libraries(library_example PRIVATE Bellevue::bellevue)
set_target_properties(library_example PROPERTIES UNITY_BUILD OFF) # Each has a main.
