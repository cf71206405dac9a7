find_package(ZLIB REQUIRED)

# It links neither the library nor its headers, so it cannot come to share code with them.
add_library(plain_decoder STATIC
  plain/classic.cpp
  plain/coefficient_planes.cpp
  plain/container.cpp
  plain/distributions.cpp
  plain/floating.cpp
  plain/index.cpp
  plain/lossless.cpp
  plain/lossy.cpp
  plain/median.cpp
  plain/modern.cpp
  plain/reduced.cpp
  plain/value_maps.cpp
  plain/transform.cpp)
target_include_directories(plain_decoder PUBLIC ..)
# Each step of the formulas on half and float is rounded by itself.
target_compile_options(plain_decoder PRIVATE $<$<NOT:$<CXX_COMPILER_ID:MSVC>>:-ffp-contract=off>)
target_include_directories(plain_decoder SYSTEM PRIVATE ${BELLEVUE_ZSTD_INCLUDE_DIR})
target_link_libraries(plain_decoder PRIVATE ${BELLEVUE_ZSTD_LIBRARY} ZLIB::ZLIB)

add_executable(conformance_tests conformance_test.cpp features.cpp)
target_compile_definitions(conformance_tests
                           PRIVATE BELLEVUE_CONFORMANCE_DIR="${CMAKE_CURRENT_SOURCE_DIR}")
target_link_libraries(conformance_tests PRIVATE bellevue_test_support Bellevue::bellevue
                                                plain_decoder GTest::gtest_main ZLIB::ZLIB)
add_core_tests(conformance_tests)
