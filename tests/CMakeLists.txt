find_package(GTest REQUIRED)
include(GoogleTest)

set(BELLEVUE_SHARED_DIR ${PROJECT_SOURCE_DIR}/../shared CACHE PATH
    "Public test data; tests that need it are skipped without it")
# The system's own comes first: it is the one that has Pillow, NumPy and OpenImageIO.
find_program(BELLEVUE_PYTHON python3 HINTS /usr/bin REQUIRED)

# Test code compiles much faster so, and the code under test keeps its own flags.
add_compile_options($<$<CONFIG:Release>:-O1>)

add_subdirectory(support)
add_subdirectory(codec)
add_subdirectory(modern)
add_subdirectory(conformance)
add_subdirectory(tools)
add_subdirectory(oiio_plugin)
add_subdirectory(gimp_plugin)
add_subdirectory(matrix)
add_subdirectory(fuzz)
add_subdirectory(project)
