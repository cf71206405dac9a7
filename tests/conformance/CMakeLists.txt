find_package(ZLIB REQUIRED)

# It links neither the library nor its headers, so it cannot come to share code with them.
add_library(reference_decoder STATIC
  reference/classic.cpp
  reference/coefficient_planes.cpp
  reference/container.cpp
  reference/distributions.cpp
  reference/floating.cpp
  reference/index.cpp
  reference/lossless.cpp
  reference/lossy.cpp
  reference/median.cpp
  reference/modern.cpp
  reference/reduced.cpp
  reference/value_maps.cpp
  reference/transform.cpp)
target_include_directories(reference_decoder PUBLIC ..)
# Each step of the formulas on half and float is rounded by itself.
target_compile_options(reference_decoder PRIVATE $<$<NOT:$<CXX_COMPILER_ID:MSVC>>:-ffp-contract=off>)
target_include_directories(reference_decoder SYSTEM PRIVATE ${BELLEVUE_ZSTD_INCLUDE_DIR})
target_link_libraries(reference_decoder PRIVATE ${BELLEVUE_ZSTD_LIBRARY} ZLIB::ZLIB)

add_executable(conformance_tests conformance_test.cpp features.cpp)
target_compile_definitions(conformance_tests
                           PRIVATE BELLEVUE_CONFORMANCE_DIR="${CMAKE_CURRENT_SOURCE_DIR}")
target_link_libraries(conformance_tests PRIVATE bellevue_test_support Bellevue::bellevue
                                                reference_decoder GTest::gtest_main ZLIB::ZLIB)
add_core_tests(conformance_tests)
