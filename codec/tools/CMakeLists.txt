find_package(PNG REQUIRED)
find_package(ZLIB REQUIRED)
find_package(Threads REQUIRED)
find_package(CLI11 REQUIRED)

# GCC 12 warns wrongly about "text" + std::string (its bug 105329).
if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU" AND CMAKE_CXX_COMPILER_VERSION MATCHES "^12\\.")
  add_compile_options(-Wno-restrict)
endif()

# Apart from the commands, so that the fuzzers need only this.
file(GLOB format_sources CONFIGURE_DEPENDS io/*.cpp formats/*.cpp formats/*/*.cpp)
if(WIN32)
  set(process system/windows_process.cpp)
  # The macros of windows.h stay out of the other files.
  set_source_files_properties(${process} PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
  if(MSVC)
    set(manifest system/windows.manifest)
  else()
    enable_language(RC)
    set(manifest system/windows.rc)
  endif()
else()
  set(process system/posix_process.cpp)
endif()
add_library(bellevue_formats STATIC ${format_sources} ${process})
target_include_directories(bellevue_formats PUBLIC .)
target_compile_definitions(bellevue_formats PUBLIC _FILE_OFFSET_BITS=64 PRIVATE ZLIB_CONST)
target_link_libraries(bellevue_formats PUBLIC ${hosted_codec} bellevue_support
                                       PRIVATE PNG::PNG ZLIB::ZLIB ${CMAKE_DL_LIBS})

file(GLOB command_sources CONFIGURE_DEPENDS arguments/*.cpp commands/*.cpp)
add_library(bellevue_commands STATIC program.cpp ${command_sources})
target_link_libraries(bellevue_commands PUBLIC bellevue_formats
                                        PRIVATE CLI11::CLI11 Threads::Threads)

file(RELATIVE_PATH bin_to_lib ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_LIBDIR})
foreach(program bellevue psnr)
  add_executable(${program}_program ${program}_main.cpp ${manifest})
  target_link_libraries(${program}_program PRIVATE bellevue_commands)
  set_target_properties(${program}_program PROPERTIES OUTPUT_NAME ${program}
                                                      INSTALL_RPATH "${own_folder}/${bin_to_lib}")
  install(TARGETS ${program}_program RUNTIME COMPONENT tools)
endforeach()

# OpenEXR takes milliseconds to load, so only a module links it.
if(BELLEVUE_EXR)
  find_package(OpenEXR 3 CONFIG QUIET)
endif()
if(BELLEVUE_EXR AND OpenEXR_FOUND)
  bellevue_will_build("OpenEXR files, with OpenEXR ${OpenEXR_VERSION}")
  add_library(bellevue_exr MODULE exr_module/input.cpp exr_module/module.cpp exr_module/output.cpp)
  target_include_directories(bellevue_exr PRIVATE .)
  target_link_libraries(bellevue_exr PRIVATE ${hosted_codec} OpenEXR::OpenEXR Threads::Threads)
  set_target_properties(bellevue_exr PROPERTIES
                        PREFIX "" OUTPUT_NAME bellevue-exr INSTALL_RPATH "${own_folder}/.."
                        WINDOWS_EXPORT_ALL_SYMBOLS ON
                        LIBRARY_OUTPUT_DIRECTORY "${CMAKE_RUNTIME_OUTPUT_DIRECTORY}")
  install(TARGETS bellevue_exr LIBRARY DESTINATION ${CMAKE_INSTALL_LIBDIR}/bellevue COMPONENT tools)
  add_dependencies(bellevue_program bellevue_exr)
  set(module_file BELLEVUE_EXR_MODULE="bellevue-exr${CMAKE_SHARED_MODULE_SUFFIX}")
  set_source_files_properties(formats/exr/library.cpp PROPERTIES COMPILE_DEFINITIONS
                              "${module_file};BELLEVUE_MODULE_FOLDER=\"${bin_to_lib}/bellevue\"")
else()
  bellevue_cannot_build("OpenEXR files" BELLEVUE_EXR "OpenEXR 3 was not found")
endif()

if(BELLEVUE_MOUNT)
  add_subdirectory(mount)
else()
  bellevue_cannot_build("the mount" BELLEVUE_MOUNT "")
endif()

if(WIN32)
  return()
endif()
install(FILES share/bellevue.xml DESTINATION ${CMAKE_INSTALL_DATADIR}/mime/packages COMPONENT tools)
install(FILES share/bellevue.thumbnailer DESTINATION ${CMAKE_INSTALL_DATADIR}/thumbnailers
        COMPONENT tools)

# The man pages and completions are written by a program that has to run on this machine.
if(CMAKE_CROSSCOMPILING AND NOT CMAKE_CROSSCOMPILING_EMULATOR)
  return()
endif()
set(generated ${CMAKE_CURRENT_BINARY_DIR})
add_executable(bellevue_manual manual/main.cpp manual/man_page.cpp manual/completion.cpp)
target_link_libraries(bellevue_manual PRIVATE bellevue_commands)
set_target_properties(bellevue_manual PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${generated})
set(manual_files bellevue.1 psnr.1 bellevue.bash _bellevue bellevue.fish)
add_custom_command(OUTPUT ${manual_files}
                   COMMAND bellevue_manual ${CMAKE_CURRENT_SOURCE_DIR}/share ${generated}
                   DEPENDS bellevue_manual share/bellevue.1.in share/psnr.1.in VERBATIM)
add_custom_target(bellevue_manual_files ALL DEPENDS ${manual_files})

install(FILES ${generated}/bellevue.1 ${generated}/psnr.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1
        COMPONENT tools)
install(FILES ${generated}/_bellevue DESTINATION ${CMAKE_INSTALL_DATADIR}/zsh/vendor-completions
        COMPONENT tools)
# Debian's zsh searches the folder above in /usr, and this one in /usr/local.
install(FILES ${generated}/_bellevue DESTINATION ${CMAKE_INSTALL_DATADIR}/zsh/site-functions
        COMPONENT tools)
foreach(program bellevue psnr)
  install(FILES ${generated}/bellevue.bash RENAME ${program} COMPONENT tools
          DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions)
  install(FILES ${generated}/bellevue.fish RENAME ${program}.fish COMPONENT tools
          DESTINATION ${CMAKE_INSTALL_DATADIR}/fish/vendor_completions.d)
endforeach()
