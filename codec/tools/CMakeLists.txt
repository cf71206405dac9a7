find_package(PNG REQUIRED)
find_package(ZLIB REQUIRED)
find_package(Threads REQUIRED)
find_package(CLI11 REQUIRED)

# GCC 12 warns wrongly about "text" + std::string (its bug 105329).
if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU" AND CMAKE_CXX_COMPILER_VERSION MATCHES "^12\\.")
  add_compile_options(-Wno-restrict)
endif()

# Apart from the commands, so that the fuzzers need only this.
file(GLOB format_sources CONFIGURE_DEPENDS io/*.cpp formats/*.cpp)
add_library(bellevue_formats STATIC ${format_sources})
target_include_directories(bellevue_formats PUBLIC .)
target_compile_definitions(bellevue_formats PUBLIC _FILE_OFFSET_BITS=64)
target_link_libraries(bellevue_formats PUBLIC Bellevue::bellevue PRIVATE PNG::PNG ZLIB::ZLIB)

file(GLOB command_sources CONFIGURE_DEPENDS arguments/*.cpp commands/*.cpp)
add_library(bellevue_commands STATIC program.cpp ${command_sources})
target_link_libraries(bellevue_commands PUBLIC bellevue_formats
                                        PRIVATE CLI11::CLI11 Threads::Threads)

file(RELATIVE_PATH bin_to_lib ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_LIBDIR})
foreach(program bellevue psnr)
  add_executable(${program}_program ${program}_main.cpp)
  target_link_libraries(${program}_program PRIVATE bellevue_commands)
  set_target_properties(${program}_program PROPERTIES OUTPUT_NAME ${program}
                                                      INSTALL_RPATH "$ORIGIN/${bin_to_lib}")
  install(TARGETS ${program}_program RUNTIME COMPONENT tools)
endforeach()
