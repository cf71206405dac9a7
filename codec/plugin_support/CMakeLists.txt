# What the plug-ins share but the library, which touches no file, has no place for.
add_library(bellevue_plugin_support STATIC EXCLUDE_FROM_ALL file_replacement.cpp rights.cpp)
target_include_directories(bellevue_plugin_support PUBLIC .)
set_target_properties(bellevue_plugin_support PROPERTIES CXX_VISIBILITY_PRESET hidden)
