if(NOT TARGET bellevue_mount)
  return()
endif()

function(add_mount_test name label)
  add_test(NAME mount.${name} COMMAND ${BELLEVUE_PYTHON} -B -m unittest test_${name}
           WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR})
  set(environment
      PYTHONPATH=${PROJECT_SOURCE_DIR}/tests/tools:${PROJECT_SOURCE_DIR}/tests/replacing
      BELLEVUE_BUILD=${PROJECT_BINARY_DIR}
      BELLEVUE_SHARED_DIR=${BELLEVUE_SHARED_DIR}
      BELLEVUE_HAS_OPENEXR=$<TARGET_EXISTS:bellevue_exr>
      BELLEVUE_FAULTS_LIBRARY=$<TARGET_FILE:faults>)
  set_tests_properties(mount.${name} PROPERTIES LABELS ${label} ENVIRONMENT "${environment}"
                       TIMEOUT 300 SKIP_REGULAR_EXPRESSION "FUSE is not usable")
endfunction()

foreach(name reading writing random crashes programs)
  add_mount_test(${name} mount)
endforeach()
find_program(BELLEVUE_BLENDER blender)
if(BELLEVUE_BLENDER)
  add_mount_test(blender blender)
endif()
