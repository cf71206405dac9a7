# Through pkg-config, because OpenImageIO's CMake package fails unless all its programs are there.
find_package(PkgConfig REQUIRED)
pkg_check_modules(OPENIMAGEIO IMPORTED_TARGET GLOBAL OpenImageIO>=2.4)
if(NOT OPENIMAGEIO_FOUND)
  message(STATUS "OpenImageIO 2.4 or later was not found: its plug-in will not be built")
  return()
endif()

set(plugin_folder bellevue/oiio)
set(plugin_file bellevue.imageio.so)
set(preload_file bellevue-oiio-preload.so)
set(CMAKE_LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib/${plugin_folder})
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
set(CMAKE_VISIBILITY_INLINES_HIDDEN ON)

# A shared library rather than a module, so that applications can link it too.
add_library(bellevue_oiio SHARED attributes.cpp options.cpp plugin.cpp pyramid.cpp
                                 reader.cpp routing.cpp row_queue.cpp writer.cpp xmp.cpp)
add_library(Bellevue::oiio ALIAS bellevue_oiio)
target_include_directories(bellevue_oiio PUBLIC include)
target_link_libraries(bellevue_oiio PUBLIC PkgConfig::OPENIMAGEIO PRIVATE Bellevue::bellevue)
target_link_options(bellevue_oiio PRIVATE
                    LINKER:--version-script=${CMAKE_CURRENT_SOURCE_DIR}/exports.map)
set_target_properties(bellevue_oiio PROPERTIES PREFIX "" OUTPUT_NAME bellevue.imageio
                      INSTALL_RPATH "$ORIGIN/../.." INSTALL_RPATH_USE_LINK_PATH ON)

list(GET OPENIMAGEIO_LINK_LIBRARIES 0 openimageio_library)
execute_process(COMMAND ${CMAKE_OBJDUMP} -p ${openimageio_library} OUTPUT_VARIABLE library_headers)
if(NOT library_headers MATCHES "SONAME +([^\n]+)")
  message(FATAL_ERROR "The plug-in needs a shared OpenImageIO, not ${openimageio_library}")
endif()
add_library(bellevue_oiio_preload MODULE launcher/preload.cpp)
target_compile_definitions(bellevue_oiio_preload PRIVATE BELLEVUE_OIIO_SONAME="${CMAKE_MATCH_1}"
                                                         BELLEVUE_PLUGIN_FILE="${plugin_file}")
target_include_directories(bellevue_oiio_preload SYSTEM PRIVATE ${OPENIMAGEIO_INCLUDE_DIRS})
# These shed libstdc++ and any sanitizer, which every child process would have to load.
target_compile_options(bellevue_oiio_preload PRIVATE -O2 -ffunction-sections -fdata-sections
                                                     -fno-sanitize=all)
set(CMAKE_CXX_IMPLICIT_LINK_LIBRARIES "")
target_link_options(bellevue_oiio_preload PRIVATE LINKER:--gc-sections,--no-undefined
                    LINKER:--version-script=${CMAKE_CURRENT_SOURCE_DIR}/launcher/exports.map
                    -fno-sanitize=all)
target_link_libraries(bellevue_oiio_preload PRIVATE ${CMAKE_DL_LIBS})
set_target_properties(bellevue_oiio_preload PROPERTIES PREFIX "" OUTPUT_NAME bellevue-oiio-preload
                      LINKER_LANGUAGE C INSTALL_RPATH "")
add_dependencies(bellevue_oiio bellevue_oiio_preload)

# The launcher finds the plug-in from its own place, so that a prefix can be moved.
function(configure_launcher output launcher_folder library_folder)
  file(RELATIVE_PATH plugin_folder_from_launcher ${launcher_folder}
       ${library_folder}/${plugin_folder})
  configure_file(launcher/bellevue-oiio.in ${output} @ONLY)
endfunction()
configure_launcher(${PROJECT_BINARY_DIR}/bin/bellevue-oiio ${PROJECT_BINARY_DIR}/bin
                   ${PROJECT_BINARY_DIR}/lib)
configure_launcher(bellevue-oiio ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_LIBDIR})

file(RELATIVE_PATH headers_from_pkgconfig ${CMAKE_INSTALL_FULL_LIBDIR}/pkgconfig
     ${CMAKE_INSTALL_FULL_INCLUDEDIR})
configure_file(bellevue-oiio.pc.in bellevue-oiio.pc @ONLY)

set(CMAKE_INSTALL_DEFAULT_COMPONENT_NAME oiio)
install(TARGETS bellevue_oiio bellevue_oiio_preload
        LIBRARY DESTINATION ${CMAKE_INSTALL_LIBDIR}/${plugin_folder})
install(PROGRAMS ${CMAKE_CURRENT_BINARY_DIR}/bellevue-oiio TYPE BIN)
install(FILES include/bellevue/oiio.h DESTINATION ${CMAKE_INSTALL_INCLUDEDIR}/bellevue)
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/bellevue-oiio.pc
        DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)
install(FILES launcher/bellevue-oiio.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
install(FILES launcher/completion.bash RENAME bellevue-oiio
        DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions)
