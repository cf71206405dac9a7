# The library that the launcher preloads. preload.cpp explains the three signs.
list(GET OPENIMAGEIO_LINK_LIBRARIES 0 openimageio_library)
execute_process(COMMAND ${CMAKE_OBJDUMP} -p -R ${openimageio_library} OUTPUT_VARIABLE linkage)
if(NOT linkage MATCHES "SONAME +([^\n]+)")
  message(FATAL_ERROR "The plug-in needs a shared OpenImageIO, not ${openimageio_library}")
endif()
set(soname ${CMAKE_MATCH_1})

# These shed libstdc++ and any sanitizer, which every child process would have to load.
set(CMAKE_CXX_IMPLICIT_LINK_LIBRARIES "")
function(add_preload_library target sign)
  add_library(${target} MODULE preload.cpp blender_guard.cpp)
  target_compile_definitions(${target} PRIVATE BELLEVUE_ON_${sign} BELLEVUE_OIIO_SONAME="${soname}"
                                               BELLEVUE_PLUGIN_FILE="${plugin_file}")
  target_include_directories(${target} SYSTEM PRIVATE ${OPENIMAGEIO_INCLUDE_DIRS})
  target_compile_options(${target} PRIVATE -O2 -ffunction-sections -fdata-sections
                                           -fno-sanitize=all)
  target_link_options(${target} PRIVATE LINKER:--gc-sections,--no-undefined -fno-sanitize=all
                      LINKER:--version-script=${CMAKE_CURRENT_SOURCE_DIR}/exports.map)
  target_link_libraries(${target} PRIVATE ${CMAKE_DL_LIBS})
  string(REPLACE _ - name ${target})
  set_target_properties(${target} PROPERTIES PREFIX "" OUTPUT_NAME ${name} LINKER_LANGUAGE C
                        INSTALL_RPATH "")
  add_dependencies(bellevue_oiio ${target})
endfunction()

if(linkage MATCHES "22declare_imageio_format")
  add_preload_library(bellevue_oiio_preload DECLARATION)
elseif(linkage MATCHES " TIFFGetVersion")
  add_preload_library(bellevue_oiio_preload TIFF_VERSION)
else()
  message(STATUS "With this OpenImageIO, the launcher catalogues the formats before main")
  add_preload_library(bellevue_oiio_preload START_UP)
endif()
install(TARGETS bellevue_oiio_preload LIBRARY DESTINATION ${CMAKE_INSTALL_LIBDIR}/${plugin_folder}
        COMPONENT oiio)

if(BUILD_TESTING)
  add_preload_library(preload_on_tiff_version TIFF_VERSION)
  add_preload_library(preload_on_start_up START_UP)
endif()
