add_executable(replacing_tests file_replacement_test.cpp)
target_link_libraries(replacing_tests PRIVATE bellevue_support GTest::gtest_main)
add_core_tests(replacing_tests)

if(CMAKE_CROSSCOMPILING OR NOT CMAKE_SYSTEM_NAME STREQUAL Linux)
  return()
endif()
add_library(faults MODULE faults.c)
target_link_libraries(faults PRIVATE ${CMAKE_DL_LIBS})

function(add_fault_test name label classes)
  list(TRANSFORM classes PREPEND test_faults.)
  add_test(NAME faults.${name} COMMAND ${BELLEVUE_PYTHON} -B -m unittest ${classes}
           WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR})
  set(environment
      PYTHONPATH=${PROJECT_SOURCE_DIR}/codec/python:${PROJECT_SOURCE_DIR}/tests/gimp_plugin
      BELLEVUE_BUILD_DIR=${PROJECT_BINARY_DIR}
      BELLEVUE_LIBRARY=$<TARGET_FILE:bellevue>
      BELLEVUE_FAULTS_LIBRARY=$<TARGET_FILE:faults>
      ${ARGN})
  set_tests_properties(faults.${name} PROPERTIES LABELS ${label} ENVIRONMENT "${environment}")
endfunction()

add_fault_test(python python Python)
if(TARGET bellevue_program)
  add_fault_test(tools tools "Output;InPlace")
endif()
if(TARGET bellevue_oiio)
  add_fault_test(oiio oiio "OpenImageIO;OrdinaryTgaInOpenImageIO")
endif()
foreach(major 2 3)
  set(plugin file-bellevue-gimp${major})
  if(TARGET ${plugin})
    add_fault_test(gimp${major} gimp Gimp GIMP_RELEASE=$<TARGET_PROPERTY:${plugin},GIMP_RELEASE>
                   GIMP_SYSTEM_FOLDER=$<TARGET_PROPERTY:${plugin},GIMP_SYSTEM_FOLDER>)
  endif()
endforeach()
