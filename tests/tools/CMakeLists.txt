if(NOT BELLEVUE_TOOLS)
  return()
endif()

set(environment BELLEVUE_BUILD=${PROJECT_BINARY_DIR} BELLEVUE_SHARED_DIR=${BELLEVUE_SHARED_DIR})
list(APPEND environment BELLEVUE_HAS_OPENEXR=$<TARGET_EXISTS:bellevue_exr>
     PYTHONPATH=${PROJECT_SOURCE_DIR}/codec/python BELLEVUE_LIBRARY=$<TARGET_FILE:bellevue>)
foreach(name article batch commands desktop exr folders frames losses original palettes png
             pnm record_format replacing safety tga viewing)
  add_test(NAME tools.${name} COMMAND ${BELLEVUE_PYTHON} -B -m unittest test_${name}
           WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR})
  set_tests_properties(tools.${name} PROPERTIES LABELS tools ENVIRONMENT "${environment}")
endforeach()
set_tests_properties(tools.batch PROPERTIES LABELS "tools;threads")

if(NOT BELLEVUE_FUZZ)
  return()
endif()
set(seeds ${PROJECT_BINARY_DIR}/fuzz/seeds)
add_custom_command(OUTPUT ${seeds}/fuzz_tga/0
                   COMMAND ${BELLEVUE_PYTHON} -B ${CMAKE_CURRENT_SOURCE_DIR}/make_seeds.py ${seeds}
                   DEPENDS make_seeds.py image_files.py VERBATIM)
add_custom_target(reader_fuzz_seeds DEPENDS ${seeds}/fuzz_tga/0)
foreach(format Tga Pnm Png)
  string(TOLOWER fuzz_${format} fuzzer)
  add_executable(${fuzzer} fuzz_reader.cpp)
  target_compile_definitions(${fuzzer} PRIVATE FUZZED_READER=Open${format})
endforeach()
add_executable(fuzz_tga_record fuzz_tga_record.cpp)
add_executable(fuzz_exr_attributes fuzz_exr_attributes.cpp)
foreach(fuzzer fuzz_exr_attributes fuzz_tga fuzz_pnm fuzz_png fuzz_tga_record)
  target_compile_options(${fuzzer} PRIVATE -fsanitize=fuzzer)
  target_link_options(${fuzzer} PRIVATE -fsanitize=fuzzer)
  target_link_libraries(${fuzzer} PRIVATE bellevue_formats)
  add_dependencies(${fuzzer} reader_fuzz_seeds)
  add_test(NAME ${fuzzer}
           COMMAND ${PROJECT_SOURCE_DIR}/tests/fuzz/run ${PROJECT_BINARY_DIR} 10 ${fuzzer})
  set_tests_properties(${fuzzer} PROPERTIES LABELS fuzz)
endforeach()
# The PNG reader checks the metadata chunks itself, and a fuzzer would never get past that.
target_link_options(fuzz_png PRIVATE LINKER:--wrap=crc32_z)
