# On Linux through pkg-config, because OpenImageIO's CMake package fails unless all its programs
# are there, and distributions pack those apart.
if(CMAKE_SYSTEM_NAME STREQUAL Linux)
  find_package(PkgConfig)
  if(PKG_CONFIG_FOUND)
    pkg_check_modules(OPENIMAGEIO QUIET IMPORTED_TARGET GLOBAL OpenImageIO>=2.4)
  endif()
  set(finder pkg-config)
  set(host PkgConfig::OPENIMAGEIO)
else()
  find_package(OpenImageIO CONFIG QUIET)
  if(OpenImageIO_VERSION VERSION_GREATER_EQUAL 2.4)
    set(OPENIMAGEIO_FOUND ON)
    set(OPENIMAGEIO_VERSION ${OpenImageIO_VERSION})
  endif()
  set(finder CMake)
  set(host OpenImageIO::OpenImageIO)
endif()
if(NOT OPENIMAGEIO_FOUND)
  bellevue_cannot_build("the OpenImageIO plug-in" BELLEVUE_OIIO
                        "OpenImageIO 2.4 or later was not found through ${finder}")
  return()
endif()
bellevue_will_build("the OpenImageIO plug-in, for OpenImageIO ${OPENIMAGEIO_VERSION}")

set(plugin_folder bellevue/oiio)
set(plugin_file bellevue.imageio.so)
set(preload_file bellevue-oiio-preload.so)
set(CMAKE_LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib/${plugin_folder})
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
set(CMAKE_VISIBILITY_INLINES_HIDDEN ON)

# A shared library rather than a module, so that applications can link it too.
file(GLOB plugin_sources CONFIGURE_DEPENDS *.cpp)
add_library(bellevue_oiio SHARED ${plugin_sources})
add_library(Bellevue::oiio ALIAS bellevue_oiio)
target_include_directories(bellevue_oiio PUBLIC include)
target_link_libraries(bellevue_oiio PUBLIC ${host}
                      PRIVATE ${hosted_codec} bellevue_support ${CMAKE_DL_LIBS})
set_target_properties(bellevue_oiio PROPERTIES PREFIX "" OUTPUT_NAME bellevue.imageio
                      INSTALL_RPATH "${own_folder}/../.." INSTALL_RPATH_USE_LINK_PATH ON)
if(APPLE)
  set_target_properties(bellevue_oiio PROPERTIES SUFFIX .so) # OpenImageIO looks for no .dylib.
endif()

set(CMAKE_INSTALL_DEFAULT_COMPONENT_NAME oiio)
install(TARGETS bellevue_oiio DESTINATION ${CMAKE_INSTALL_LIBDIR}/${plugin_folder})
install(FILES include/bellevue/oiio.h DESTINATION ${CMAKE_INSTALL_INCLUDEDIR}/bellevue)

# The rest serves the launcher, which needs Linux's loader.
if(NOT CMAKE_SYSTEM_NAME STREQUAL Linux)
  return()
endif()

# A host that is refused closes the plug-in, and would load it and be told again at each search.
target_link_options(bellevue_oiio PRIVATE LINKER:-z,nodelete
                    LINKER:--version-script=${CMAKE_CURRENT_SOURCE_DIR}/exports.map)

add_subdirectory(launcher)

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

install(PROGRAMS ${CMAKE_CURRENT_BINARY_DIR}/bellevue-oiio TYPE BIN)
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/bellevue-oiio.pc
        DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)
install(FILES launcher/bellevue-oiio.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
install(FILES launcher/completion.bash RENAME bellevue-oiio
        DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions)
