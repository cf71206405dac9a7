# The libraries that the codec links, as the target Bellevue::dependencies. They are found by their
# files, which Debian, vcpkg and Homebrew all have; their CMake and pkg-config packages differ.
# The installed package includes this file for the static library.
if(TARGET Bellevue::dependencies)
  return()
endif()
find_package(Threads REQUIRED)
find_package(ZLIB REQUIRED)
find_library(BELLEVUE_ZSTD_LIBRARY NAMES zstd zstd_static REQUIRED)
find_library(BELLEVUE_DEFLATE_LIBRARY NAMES deflate deflatestatic REQUIRED)
# Highway is used from its headers. Only its assertions, and the probe for MSVC, need its library.
find_library(BELLEVUE_HIGHWAY_LIBRARY hwy)

add_library(Bellevue::dependencies INTERFACE IMPORTED GLOBAL)
target_link_libraries(Bellevue::dependencies INTERFACE
                      ${BELLEVUE_ZSTD_LIBRARY} ${BELLEVUE_DEFLATE_LIBRARY} ZLIB::ZLIB Threads::Threads
                      $<$<BOOL:${BELLEVUE_HIGHWAY_LIBRARY}>:${BELLEVUE_HIGHWAY_LIBRARY}>)
