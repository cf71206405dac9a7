# What the hosts share but the library, which touches no file, has no place for.
add_library(bellevue_support STATIC EXCLUDE_FROM_ALL file_replacement.cpp rights.cpp)
target_include_directories(bellevue_support PUBLIC .)
set_target_properties(bellevue_support PROPERTIES CXX_VISIBILITY_PRESET hidden)
