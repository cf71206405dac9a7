foreach(major 2 3)
  set(plugin file-bellevue-gimp${major})
  if(NOT TARGET ${plugin} OR NOT TARGET bellevue_program)
    continue()
  endif()
  set(environment
      PYTHONDONTWRITEBYTECODE=1
      BELLEVUE_BUILD_DIR=${PROJECT_BINARY_DIR}
      CMAKE=${CMAKE_COMMAND}
      GIMP_RELEASE=$<TARGET_PROPERTY:${plugin},GIMP_RELEASE>
      GIMP_SYSTEM_FOLDER=$<TARGET_PROPERTY:${plugin},GIMP_SYSTEM_FOLDER>)
  # GIMP is slow to start, so the cases of a module share one.
  foreach(name pixels metadata files windows install)
    add_test(NAME gimp${major}.${name} COMMAND ${BELLEVUE_PYTHON} -m unittest -v test_${name}
             WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR})
    set_tests_properties(gimp${major}.${name} PROPERTIES LABELS gimp TIMEOUT 900
                         ENVIRONMENT "${environment}")
  endforeach()
endforeach()
