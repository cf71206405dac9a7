find_package(GTest REQUIRED)
include(GoogleTest)

set(BELLEVUE_SHARED_DIR ${PROJECT_SOURCE_DIR}/../shared CACHE PATH
    "Public test data; tests that need it are skipped without it")
# The system's own comes first: it is the one that has Pillow, NumPy and OpenImageIO.
find_program(BELLEVUE_PYTHON python3 HINTS /usr/bin REQUIRED)

# An emulator is slow to start, so there each program is one test. The sizes that are left out
# follow from tests/ports, which finds the same bytes as on this machine.
function(add_core_tests target)
  if(CMAKE_CROSSCOMPILING)
    add_test(NAME ${target} COMMAND ${target} --gtest_brief=1 --gtest_filter=-${ARGN})
    set_tests_properties(${target} PROPERTIES LABELS core FIXTURES_REQUIRED emulator)
    return()
  endif()
  gtest_discover_tests(${target} TEST_FILTER "-*Thread*" PROPERTIES LABELS core)
  # Discovery cannot pass a list of labels on; CTest selects by pattern, so this one serves as both.
  gtest_discover_tests(${target} TEST_FILTER "*Thread*" PROPERTIES LABELS core-threads)
endfunction()

# Test code compiles much faster so, and the code under test keeps its own flags.
add_compile_options($<$<CONFIG:Release>:-O1>)
if(BELLEVUE_BATCH_TESTS) # Most of the time goes to the same headers.
  set(CMAKE_UNITY_BUILD ON)
  add_compile_options($<$<COMPILE_LANG_AND_ID:CXX,GNU>:-Wno-subobject-linkage>)
endif()

add_subdirectory(support)
add_subdirectory(codec)
add_subdirectory(modern)
add_subdirectory(conformance)
add_subdirectory(replacing)
if(CMAKE_CROSSCOMPILING)
  add_subdirectory(ports)
  return()
endif()
add_subdirectory(tools)
add_subdirectory(mount)
add_subdirectory(python)
add_subdirectory(oiio_plugin)
add_subdirectory(gimp_plugin)
add_subdirectory(matrix)
add_subdirectory(fuzz)
add_subdirectory(project)
