if(NOT BELLEVUE_FUZZ)
  return()
endif()

# A fuzzer would never get past a checksum, so in the programs that link this, all of them are 0.
add_library(fuzz_no_checksums OBJECT no_checksums.cpp)
target_link_options(fuzz_no_checksums INTERFACE LINKER:--wrap=libdeflate_crc32)

find_package(ZLIB REQUIRED)
add_executable(make_fuzz_seeds make_seeds.cpp)
target_link_libraries(make_fuzz_seeds PRIVATE bellevue_core bellevue_test_support fuzz_no_checksums
                                              ZLIB::ZLIB)
target_compile_definitions(
  make_fuzz_seeds PRIVATE BELLEVUE_CONFORMANCE_FILES="${PROJECT_SOURCE_DIR}/tests/conformance/files")
add_custom_command(TARGET make_fuzz_seeds POST_BUILD
                   COMMAND make_fuzz_seeds ${PROJECT_BINARY_DIR}/fuzz/seeds)

foreach(name attributes decoder round_trip)
  add_executable(fuzz_${name} ${name}.cpp)
  target_compile_options(fuzz_${name} PRIVATE -fsanitize=fuzzer)
  target_link_options(fuzz_${name} PRIVATE -fsanitize=fuzzer)
  target_link_libraries(fuzz_${name} PRIVATE bellevue_core bellevue_test_support)
  add_dependencies(fuzz_${name} make_fuzz_seeds)
  add_test(NAME fuzz_${name}
           COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/run ${PROJECT_BINARY_DIR} 10 fuzz_${name})
  set_tests_properties(fuzz_${name} PROPERTIES LABELS fuzz)
endforeach()
target_link_libraries(fuzz_decoder PRIVATE fuzz_no_checksums)
