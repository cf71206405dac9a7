if(NOT TARGET bellevue_oiio OR NOT TARGET bellevue_program)
  return()
endif()

# The folders beside this one have the makers of files, and the session with GIMP.
function(add_matrix_test name module label)
  add_test(NAME matrix.${name} COMMAND ${BELLEVUE_PYTHON} -B -m unittest ${module}
           WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR})
  set(environment
      PYTHONPATH=${PROJECT_SOURCE_DIR}/tests/tools:${PROJECT_SOURCE_DIR}/tests/gimp_plugin
      BELLEVUE_BUILD_DIR=${PROJECT_BINARY_DIR}
      OIIO_LIBRARY_PATH=$<TARGET_FILE_DIR:bellevue_oiio>
      ${ARGN})
  set_tests_properties(matrix.${name} PROPERTIES LABELS ${label} TIMEOUT 900
                       ENVIRONMENT "${environment}")
endfunction()

add_matrix_test(oiio test_oiio oiio)
add_matrix_test(color_spaces test_color_spaces oiio)
foreach(major 2 3)
  set(plugin file-bellevue-gimp${major})
  if(TARGET ${plugin})
    add_matrix_test(gimp${major} "test_gimp;test_gimp_frames" gimp CMAKE=${CMAKE_COMMAND}
                    GIMP_RELEASE=$<TARGET_PROPERTY:${plugin},GIMP_RELEASE>
                    GIMP_SYSTEM_FOLDER=$<TARGET_PROPERTY:${plugin},GIMP_SYSTEM_FOLDER>)
  endif()
endforeach()
