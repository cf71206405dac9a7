add_executable(codec_tests helpers.cpp classic_test.cpp)
target_link_libraries(codec_tests PRIVATE bellevue_core bellevue_test_support GTest::gtest_main)
gtest_discover_tests(codec_tests PROPERTIES LABELS core)
