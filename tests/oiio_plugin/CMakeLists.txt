if(NOT TARGET bellevue_oiio)
  return()
endif()

# One process for all its cases, since OpenImageIO is slow to start.
add_executable(oiio_tests linked_test.cpp)
target_link_libraries(oiio_tests PRIVATE Bellevue::oiio Bellevue::bellevue bellevue_test_support
                                         GTest::gtest)
add_test(NAME oiio.linked COMMAND oiio_tests)
set_tests_properties(oiio.linked PROPERTIES LABELS oiio TIMEOUT 300)

# For test_launcher.py. It knows nothing of the plug-in.
add_executable(oiio_own_format own_format.cpp)
target_link_libraries(oiio_own_format PRIVATE PkgConfig::OPENIMAGEIO)

# test_installed.py builds and runs the example; this puts it before the compiler and the linter.
add_library(oiio_example OBJECT EXCLUDE_FROM_ALL ${PROJECT_SOURCE_DIR}/samples/oiio/convert.cpp)
target_link_libraries(oiio_example PRIVATE Bellevue::oiio)

set(environment
    PYTHONDONTWRITEBYTECODE=1
    BELLEVUE_BUILD_DIR=${PROJECT_BINARY_DIR}
    BELLEVUE_LIBRARY=$<TARGET_FILE:bellevue>
    BELLEVUE_SHARED_DIR=${BELLEVUE_SHARED_DIR}
    CMAKE=${CMAKE_COMMAND}
    CXX=${CMAKE_CXX_COMPILER})

function(add_python_test name)
  add_test(NAME oiio.${name} COMMAND ${BELLEVUE_PYTHON} -m unittest ${ARGN}
           WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR})
  set_tests_properties(oiio.${name} PROPERTIES LABELS oiio TIMEOUT 300 ENVIRONMENT "${environment}"
                       SKIP_REGULAR_EXPRESSION "Ran 0 tests.*OK .skipped")
endfunction()

# The module's tests see the plug-in alone, without the launcher.
add_python_test(module test_pixels test_frames test_options test_metadata test_errors
                test_replacing)
set_property(TEST oiio.module APPEND PROPERTY ENVIRONMENT
             OIIO_LIBRARY_PATH=$<TARGET_FILE_DIR:bellevue_oiio>)
add_python_test(tools test_tools)
add_python_test(launcher test_launcher)
add_python_test(installed test_installed)
add_python_test(shared_data test_shared_data)

find_program(BELLEVUE_BLENDER blender)
if(BELLEVUE_BLENDER AND TARGET bellevue_program)
  add_python_test(blender test_blender)
  set_tests_properties(oiio.blender PROPERTIES LABELS blender)
  set_property(TEST oiio.blender APPEND PROPERTY ENVIRONMENT
               OIIO_LIBRARY_PATH=$<TARGET_FILE_DIR:bellevue_oiio>)
endif()
