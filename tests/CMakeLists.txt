find_package(GTest REQUIRED)
include(GoogleTest)

set(BELLEVUE_SHARED_DIR ${PROJECT_SOURCE_DIR}/../shared CACHE PATH
    "Public test data; tests that need it are skipped without it")

foreach(folder support codec modern conformance tools oiio_plugin gimp_plugin fuzz project)
  if(EXISTS ${CMAKE_CURRENT_SOURCE_DIR}/${folder}/CMakeLists.txt)
    add_subdirectory(${folder})
  endif()
endforeach()
