find_package(PNG REQUIRED)

add_executable(modern_tests kernels_test.cpp lossless_test.cpp value_map_test.cpp lossy_test.cpp
                            lossy_content_test.cpp lossy_parameters_test.cpp)
target_link_libraries(modern_tests PRIVATE bellevue_core bellevue_test_support GTest::gtest_main
                                           PNG::PNG)
add_core_tests(modern_tests *SharedSets*:*Sizes:*Large*:*Enlarged*)

# It asks glibc about the heap, and has the linker count calls.
if(CMAKE_SYSTEM_NAME STREQUAL Linux AND NOT CMAKE_CROSSCOMPILING)
  add_executable(cost_tests cost_test.cpp)
  target_link_libraries(cost_tests PRIVATE bellevue_core bellevue_test_support GTest::gtest_main)
  target_link_options(cost_tests PRIVATE LINKER:--wrap=ZSTD_CCtx_setParameter,--wrap=ZSTD_compress2)
  add_core_tests(cost_tests)
endif()
