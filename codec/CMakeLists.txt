find_package(PkgConfig REQUIRED)
find_package(Threads REQUIRED)
find_package(ZLIB REQUIRED)
pkg_check_modules(BELLEVUE_DEPENDENCIES REQUIRED IMPORTED_TARGET libhwy>=1.0 libzstd libdeflate)

# The objects are a target of their own so that tests can reach the kernels, which are not exported.
file(GLOB_RECURSE core_sources CONFIGURE_DEPENDS src/*.cpp)
add_library(bellevue_core OBJECT ${core_sources})
# Highway includes each of these once for every target.
set_source_files_properties(src/classic/kernels_vector.cpp src/modern/kernels/vector.cpp
                            src/pixels/alpha_vector.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
target_include_directories(bellevue_core PUBLIC include src)
target_compile_definitions(bellevue_core PRIVATE BELLEVUE_BUILDING
                                                 BELLEVUE_VERSION_STRING="${PROJECT_VERSION}")
target_link_libraries(bellevue_core PUBLIC PkgConfig::BELLEVUE_DEPENDENCIES ZLIB::ZLIB
                                           Threads::Threads)
# A fused multiply-add rounds otherwise, and the bytes must not depend on the processor.
target_compile_options(bellevue_core PRIVATE $<$<NOT:$<CXX_COMPILER_ID:MSVC>>:-ffp-contract=off>)
set_target_properties(bellevue_core PROPERTIES CXX_VISIBILITY_PRESET hidden
                                               VISIBILITY_INLINES_HIDDEN ON)

add_library(bellevue SHARED)
add_library(Bellevue::bellevue ALIAS bellevue)
target_link_libraries(bellevue PRIVATE bellevue_core)
target_include_directories(bellevue PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>)
set_target_properties(bellevue PROPERTIES VERSION ${PROJECT_VERSION}
                                          SOVERSION ${PROJECT_VERSION_MAJOR})
# Hidden visibility alone would still export the standard library's templates. Highway is used
# from its headers, and its library is slow to load: --as-needed drops it.
set(export_map ${CMAKE_CURRENT_SOURCE_DIR}/cmake/exports.map)
target_link_options(bellevue PRIVATE LINKER:--version-script=${export_map} LINKER:--as-needed)
set_target_properties(bellevue PROPERTIES LINK_DEPENDS ${export_map})

include(cmake/Install.cmake)
