find_package(PNG REQUIRED)

# Tests include "support/NAME.h". They choose the codec themselves: the library, or its objects.
add_library(bellevue_test_support STATIC frames.cpp images.cpp shared_data.cpp)
target_include_directories(bellevue_test_support PUBLIC .. ${PROJECT_SOURCE_DIR}/codec/include)
target_compile_definitions(bellevue_test_support
                           PRIVATE BELLEVUE_SHARED_DIR="${BELLEVUE_SHARED_DIR}")
target_link_libraries(bellevue_test_support PRIVATE PNG::PNG)
# Such calls link to a DLL as well.
target_compile_definitions(bellevue_test_support PRIVATE $<$<PLATFORM_ID:Windows>:BELLEVUE_STATIC>)
