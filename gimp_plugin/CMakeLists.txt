# The shared logic is compiled once for each version of GIMP that is installed, against the host.h
# of that version's front end.
find_package(PkgConfig)
if(NOT PKG_CONFIG_FOUND)
  message(STATUS "GIMP is found through pkg-config, which is missing: no plug-in will be built")
  return()
endif()
find_package(Threads REQUIRED)
file(GLOB common_sources CONFIGURE_DEPENDS common/*.cpp)

function(add_gimp_plugin major minimum)
  pkg_check_modules(GIMP${major} QUIET IMPORTED_TARGET gimpui-${major}.0>=${minimum} gexiv2>=0.14
                    lcms2)
  if(NOT GIMP${major}_FOUND)
    return()
  endif()
  # GIMP names a user's folder for its release, such as 2.10, and the system's for its API.
  string(REGEX MATCH "^[0-9]+\\.[0-9]+" release "${GIMP${major}_gimpui-${major}.0_VERSION}")
  message(STATUS "Building the plug-in for GIMP ${release}")
  pkg_get_variable(gimp_prefix gimp-${major}.0 prefix)
  pkg_get_variable(gimp_folder gimp-${major}.0 gimplibdir)
  file(RELATIVE_PATH system_folder ${gimp_prefix} ${gimp_folder}/plug-ins/file-bellevue)
  set(user_folder ${release}/plug-ins/file-bellevue)
  file(RELATIVE_PATH library_from_plugin ${CMAKE_INSTALL_PREFIX}/${system_folder}
       ${CMAKE_INSTALL_FULL_LIBDIR})

  set(target file-bellevue-gimp${major})
  file(GLOB front_end_sources CONFIGURE_DEPENDS gimp${major}/*.cpp)
  add_executable(${target} ${common_sources} ${front_end_sources})
  target_include_directories(${target} PRIVATE . gimp${major})
  target_link_libraries(${target} PRIVATE ${hosted_codec} PkgConfig::GIMP${major}
                                          bellevue_support Threads::Threads)
  set_target_properties(${target} PROPERTIES
                        OUTPUT_NAME file-bellevue
                        RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/gimp/${user_folder}
                        INSTALL_RPATH "${own_folder};${own_folder}/${library_from_plugin}"
                        GIMP_RELEASE ${release}
                        GIMP_SYSTEM_FOLDER ${gimp_folder})

  install(TARGETS ${target} RUNTIME DESTINATION ${system_folder} COMPONENT gimp)
  # For the script install-for-user: a folder that holds the library too, and can go anywhere.
  install(TARGETS ${target} RUNTIME DESTINATION ${user_folder}
          COMPONENT gimp-user EXCLUDE_FROM_ALL)
  if(NOT WIN32)
    install(FILES $<TARGET_FILE:bellevue> RENAME $<TARGET_SONAME_FILE_NAME:bellevue>
            DESTINATION ${user_folder} COMPONENT gimp-user EXCLUDE_FROM_ALL)
  endif()
endfunction()

add_gimp_plugin(2 2.10)
add_gimp_plugin(3 3.0)
if(NOT TARGET file-bellevue-gimp2 AND NOT TARGET file-bellevue-gimp3)
  message(STATUS "GIMP 2.10 or 3, gexiv2 and lcms2 were not found: no GIMP plug-in will be built")
endif()
