set(environment PYTHONPATH=${PROJECT_SOURCE_DIR}/codec/python BELLEVUE_LIBRARY=$<TARGET_FILE:bellevue>
                BELLEVUE_BUILD=${PROJECT_BINARY_DIR})
add_test(NAME python COMMAND ${BELLEVUE_PYTHON} -B -m unittest test_arrays test_channels test_files test_pillow
         WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR})
set_tests_properties(python PROPERTIES LABELS python ENVIRONMENT "${environment}")
