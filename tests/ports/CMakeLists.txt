# The command line of a cross-build, under its emulator.
set(BELLEVUE_NATIVE_BUILD ${PROJECT_SOURCE_DIR}/build/test CACHE PATH
    "A build for this machine, whose files those of the cross-build must equal")
list(JOIN CMAKE_CROSSCOMPILING_EMULATOR " " emulator)
set(environment "BELLEVUE_EMULATOR=${emulator}" BELLEVUE_PORT=$<TARGET_FILE:bellevue_program>
                BELLEVUE_BUILD=${BELLEVUE_NATIVE_BUILD} BELLEVUE_SHARED_DIR=${BELLEVUE_SHARED_DIR}
                PYTHONPATH=${PROJECT_SOURCE_DIR}/tests/tools OBJDUMP=${CMAKE_OBJDUMP})
if(WIN32)
  set(system windows)
else()
  set(system arm64)
endif()
foreach(name same_bytes ${system})
  add_test(NAME ports.${name} COMMAND ${BELLEVUE_PYTHON} -B -m unittest test_${name}
           WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR})
  set_tests_properties(ports.${name} PROPERTIES LABELS ports ENVIRONMENT "${environment}")
endforeach()

if(WIN32)
  # One server for all the tests. CTest would wait for it if it had a test's output.
  add_test(NAME ports.wine_starts COMMAND sh -c
           "mkdir -p \"$WINEPREFIX\" && { wineserver -p; wine wineboot; } >/dev/null 2>&1")
  add_test(NAME ports.wine_ends COMMAND wineserver -k)
  set_tests_properties(ports.wine_starts PROPERTIES FIXTURES_SETUP emulator)
  set_tests_properties(ports.wine_ends PROPERTIES FIXTURES_CLEANUP emulator)
  set_tests_properties(ports.same_bytes ports.windows PROPERTIES FIXTURES_REQUIRED emulator)
endif()
