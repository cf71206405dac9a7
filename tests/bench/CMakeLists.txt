find_package(PkgConfig REQUIRED)
find_package(benchmark REQUIRED)
find_package(JPEG REQUIRED)
find_package(PNG REQUIRED)
pkg_check_modules(JXL REQUIRED IMPORTED_TARGET libjxl)
pkg_check_modules(WEBP REQUIRED IMPORTED_TARGET libwebp)
find_library(OPENJPH_LIBRARY openjph REQUIRED) # Debian 12's openjph.pc is empty.

add_executable(bellevue-bench main.cpp picture.cpp codecs.cpp qoi.c)
target_link_libraries(bellevue-bench PRIVATE Bellevue::bellevue benchmark::benchmark JPEG::JPEG
                                             PNG::PNG PkgConfig::JXL PkgConfig::WEBP
                                             ${OPENJPH_LIBRARY})

add_subdirectory(oiio)
add_subdirectory(hdr)
