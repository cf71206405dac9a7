# What the hosts share but the library, which touches no file, has no place for.
if(WIN32)
  file(GLOB system_sources CONFIGURE_DEPENDS system/windows_*.cpp)
  # The macros of windows.h stay out of the other files.
  set_source_files_properties(${system_sources} PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
elseif(APPLE)
  file(GLOB system_sources CONFIGURE_DEPENDS system/posix_*.cpp system/macos_*.cpp)
else()
  file(GLOB system_sources CONFIGURE_DEPENDS system/posix_*.cpp system/linux_*.cpp)
endif()
add_library(bellevue_support STATIC EXCLUDE_FROM_ALL file_replacement.cpp ${system_sources})
target_include_directories(bellevue_support PUBLIC .)
target_compile_definitions(bellevue_support PRIVATE _FILE_OFFSET_BITS=64)
set_target_properties(bellevue_support PROPERTIES CXX_VISIBILITY_PRESET hidden)
