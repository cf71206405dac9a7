cmake_minimum_required(VERSION 3.22)
project(Bellevue VERSION 1.1.0 LANGUAGES C CXX
        DESCRIPTION "A fast lossy and lossless image codec stored in TGA files")

# A project that includes this one gets the library alone, unless it asks for more.
option(BELLEVUE_TOOLS "Build the command-line programs" ${PROJECT_IS_TOP_LEVEL})
option(BELLEVUE_OIIO "Build the OpenImageIO plug-in if OpenImageIO is found"
       ${PROJECT_IS_TOP_LEVEL})
option(BELLEVUE_GIMP "Build the GIMP plug-in if GIMP is found" ${PROJECT_IS_TOP_LEVEL})
option(BELLEVUE_BENCH "Build the benchmarks" OFF)
option(BELLEVUE_FUZZ "Build the libFuzzer targets (needs Clang)" OFF)
option(BELLEVUE_WERROR "Treat compiler warnings as errors" OFF)

include(GNUInstallDirs)

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_CXX_SCAN_FOR_MODULES OFF)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
add_compile_options(-Wall -Wextra -Wshadow $<$<BOOL:${BELLEVUE_WERROR}>:-Werror>)

if(PROJECT_IS_TOP_LEVEL)
  option(BUILD_TESTING "Build the tests" ON)
  set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
  set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)
endif()
if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release) # Not cached: a project that includes this one keeps its own.
endif()

add_subdirectory(codec)
if(BELLEVUE_TOOLS)
  add_subdirectory(codec/tools)
endif()
if(BELLEVUE_OIIO)
  add_subdirectory(oiio_plugin)
endif()
if(BELLEVUE_GIMP)
  add_subdirectory(gimp_plugin)
endif()
if(BELLEVUE_BENCH)
  add_subdirectory(tests/bench)
endif()

if(PROJECT_IS_TOP_LEVEL)
  if(BUILD_TESTING)
    enable_testing()
    add_subdirectory(tests)
  endif()
  include(Packaging.cmake)
endif()
