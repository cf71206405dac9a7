find_package(PNG REQUIRED)

add_executable(modern_tests kernels_test.cpp lossless_test.cpp value_map_test.cpp lossy_test.cpp
                            lossy_content_test.cpp lossy_parameters_test.cpp)
target_link_libraries(modern_tests PRIVATE bellevue_core bellevue_test_support GTest::gtest_main
                                           PNG::PNG)
add_core_tests(modern_tests *SharedSets*:*Sizes:*Large*:*Enlarged*)
