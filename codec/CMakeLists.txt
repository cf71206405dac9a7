include(cmake/Dependencies.cmake)
find_path(BELLEVUE_HIGHWAY_INCLUDE_DIR hwy/highway.h REQUIRED)
# Later releases moved the version to another header.
file(STRINGS ${BELLEVUE_HIGHWAY_INCLUDE_DIR}/hwy/highway.h old_highway REGEX "^#define HWY_MAJOR 0")
if(old_highway)
  message(FATAL_ERROR "Bellevue needs Highway 1.0 or later; ${BELLEVUE_HIGHWAY_INCLUDE_DIR} has an older one")
endif()
find_path(BELLEVUE_ZSTD_INCLUDE_DIR zstd.h REQUIRED)
find_path(BELLEVUE_DEFLATE_INCLUDE_DIR libdeflate.h REQUIRED)

file(GLOB_RECURSE core_sources CONFIGURE_DEPENDS src/*.cpp)
# Highway includes each of these once for every target.
file(GLOB_RECURSE vector_sources CONFIGURE_DEPENDS src/*vector.cpp)
set_source_files_properties(${vector_sources} PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)

function(add_core_objects name)
  add_library(${name} OBJECT ${ARGN})
  target_include_directories(${name} PUBLIC include src PRIVATE support)
  target_include_directories(${name} SYSTEM PUBLIC ${BELLEVUE_HIGHWAY_INCLUDE_DIR}
                             ${BELLEVUE_ZSTD_INCLUDE_DIR} ${BELLEVUE_DEFLATE_INCLUDE_DIR})
  target_compile_definitions(${name} PRIVATE BELLEVUE_VERSION_STRING="${PROJECT_VERSION}")
  target_link_libraries(${name} PUBLIC Bellevue::dependencies)
  if(NOT MSVC)
    # A fused multiply-add rounds otherwise, and the bytes must not depend on the processor.
    target_compile_options(${name} PRIVATE -ffp-contract=off)
  endif()
  if(CMAKE_EXECUTABLE_FORMAT STREQUAL ELF) # So that a linker can leave out either direction.
    target_compile_options(${name} PRIVATE -ffunction-sections -fdata-sections)
  endif()
  if(MINGW AND CMAKE_CXX_COMPILER_ID STREQUAL "GNU")
    # GCC spills AVX vectors to a stack that is not aligned for them (its bug 54412).
    target_compile_options(${name} PRIVATE -Wa,-muse-unaligned-vector-move)
  endif()
  set_target_properties(${name} PROPERTIES CXX_VISIBILITY_PRESET hidden VISIBILITY_INLINES_HIDDEN ON)
endfunction()

# The objects are a target of their own so that tests can reach the kernels, which are not exported.
add_core_objects(bellevue_core ${core_sources})

add_library(bellevue SHARED)
add_library(Bellevue::bellevue ALIAS bellevue)
target_link_libraries(bellevue PRIVATE bellevue_core)
target_include_directories(bellevue PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>)
set_target_properties(bellevue PROPERTIES VERSION ${PROJECT_VERSION}
                                          SOVERSION ${PROJECT_VERSION_MAJOR})
include(cmake/Exports.cmake)

add_library(bellevue_static STATIC $<TARGET_OBJECTS:bellevue_core>)
add_library(Bellevue::static ALIAS bellevue_static)
target_link_libraries(bellevue_static PRIVATE Bellevue::dependencies)
target_include_directories(bellevue_static
                           PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>)
target_compile_definitions(bellevue_static INTERFACE BELLEVUE_STATIC)
set_target_properties(bellevue_static PROPERTIES EXPORT_NAME static)
if(WIN32)
  set_target_properties(bellevue PROPERTIES PREFIX "") # bellevue.dll, whatever the compiler.
endif()
if(NOT MSVC) # There the DLL's import library has that name.
  set_target_properties(bellevue_static PROPERTIES OUTPUT_NAME bellevue)
endif()

include(cmake/Decoder.cmake)
include(cmake/Install.cmake)
