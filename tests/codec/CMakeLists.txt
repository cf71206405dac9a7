find_package(ZLIB REQUIRED)

add_executable(codec_tests
  api_test.cpp
  attachment_test.cpp
  attributes_test.cpp
  channels_test.cpp
  classic_kernels_test.cpp
  classic_test.cpp
  colorimetry_test.cpp
  container_test.cpp
  damage_test.cpp
  forgery.cpp
  frame_lossy_test.cpp
  frame_reading_test.cpp
  frame_test.cpp
  guest_test.cpp
  helpers.cpp
  hidden_colour_test.cpp
  pixels_test.cpp
  property_test.cpp
  salvage_test.cpp
  search_test.cpp
  show_test.cpp
  streaming_test.cpp
  verify_test.cpp)
target_link_libraries(codec_tests PRIVATE bellevue_core bellevue_test_support GTest::gtest_main
                                          ZLIB::ZLIB)
add_core_tests(codec_tests)

# ThreadSanitizer has its own operator new, which cannot be replaced.
if(NOT CMAKE_CXX_FLAGS MATCHES "sanitize=thread" AND NOT WIN32)
  add_executable(memory_tests memory_test.cpp)
  target_link_libraries(memory_tests PRIVATE bellevue_core bellevue_test_support GTest::gtest_main)
  add_core_tests(memory_tests)
endif()
